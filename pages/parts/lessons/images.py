import streamlit as st

from mcda.data.dataset import Dataset
from mcda.lessons.findings import RealImages
from mcda.samples import SAMPLES
from pages.parts.charts import cards
from pages.parts.lessons import room
from pages.parts.shell import url_settings
from pages.parts.shell.session import Settings

TITLE = "On real images"
QUESTION = "Does it happen with real handwriting?"
MATHEMATICS = f"""
This is the paper's Figure 2: four classes of 30 images, each image as 432 HOG values, projected to two dimensions.

With $p = 432 > n - K = 116$, NLDA has a null space, and $K - 1 = 3$ useful directions in it. A picture has room for
two, so one must go, as in lesson 1. MCDA's $\\gamma$ is chosen by cross-validation on the fitted images, and ten more
images of each class are held out.

{SAMPLES["digits"].credit}
"""
_DIGITS, _USUAL = list("0123456789"), list("3589")
LINK = {"digits": url_settings.several(_DIGITS, 4, 4)}
_lesson = st.cache_resource(max_entries=20, show_spinner=False)(RealImages)


def show(settings: Settings) -> tuple[Dataset, str]:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
        digits = settings.control(
            st.multiselect, "digits", "Four digits", _DIGITS, default=_USUAL, max_selections=4, width=420
        )
        if len(digits) == 4:
            settings["last four"] = digits
        else:
            st.markdown(f"Choose {4 - len(digits)} more.")
    chosen = tuple(sorted(settings.get("last four", _USUAL)))
    lesson = _lesson(chosen)
    panels = room.panels(lesson.study, chosen)
    for place, picture in zip(cards.grid("images", 4), lesson.pictures, strict=True):
        with place:
            cards.title(picture.method.name)
            room.picture(panels, picture, picture.method.key, closest=True)
    panels.legend()
    panels.send_thumbnails()
    return lesson.study.data, lesson.conclusion
