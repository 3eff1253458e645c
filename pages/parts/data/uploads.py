"""Files that a visitor has dropped. They are held in that visitor's session, and never written to disk."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mcda._text import count
from mcda.data.images.decoding import IMAGE_SUFFIXES
from mcda.data.sources import Source
from mcda.export import workspace


@dataclass(frozen=True)
class Upload:
    sources: Sequence[Source]
    labels: Source | None = None
    token: str = field(default_factory=lambda: secrets.token_hex(6))

    @property
    def name(self) -> str:
        tops = {source.name.partition("/")[0] for source in self.sources}
        return tops.pop() if len(tops) == 1 else count(len(self.sources), "file")

    @property
    def paths(self) -> str | list[str]:
        """What ``mcda.load`` would be given, in the folder that the files came from."""
        tops = sorted({source.name.partition("/")[0] for source in self.sources})
        return tops[0] if len(tops) == 1 else tops

    @property
    def is_workspace(self) -> bool:
        return len(self.sources) == 1 and self.sources[0].suffix == workspace.SUFFIX

    def followed_by(self, sources: Sequence[Source]) -> "Upload":
        """Loose images add to loose images, so that classes can be dropped one by one. All else replaces."""
        both = [*self.sources, *sources]
        if all(source.suffix in IMAGE_SUFFIXES and "/" not in source.name for source in both):
            return replace(Upload(list({source.name: source for source in both}.values())), labels=self.labels)
        return Upload(sources)


def drop_zone(name: str, label: str, receive: Callable[[list[Source]], None], **options: Any) -> None:
    """An uploader that hands its files to ``receive`` and empties itself, ready for the next."""
    counter = f"round-{name}"
    this_round = st.session_state.get(counter, 0)
    key = f"{name}-{this_round}"

    def take() -> None:
        files = st.session_state[key]
        # A click before the run has ended sends the old uploader's state again, though its files are gone.
        if not files or st.session_state.get(counter, 0) != this_round:
            return
        files = files if isinstance(files, list) else [files]
        receive([Source.of_bytes(file.name, file.getvalue()) for file in files])
        st.session_state[counter] = this_round + 1
        # Streamlit would hold every upload until the visitor leaves.
        context = get_script_run_ctx()
        if context and (remove := getattr(context.uploaded_file_mgr, "remove_file", None)):
            for file in files:
                remove(context.session_id, file.file_id)

    st.file_uploader(label, key=key, on_change=take, **options)
