"""Lessons: five screens on why null-space LDA fails, and what the harmonic mean mends."""

import streamlit as st

from mcda.export import csv_files
from pages.parts.data import picker
from pages.parts.lessons import LESSONS
from pages.parts.shell import text, url_settings
from pages.parts.shell.downloads import download
from pages.parts.shell.navigation import ensure_routed, page_path
from pages.parts.shell.session import Settings

ensure_routed()
settings = Settings.named("lessons")
parsers = {name: parser for lesson in LESSONS.values() for name, parser in lesson.LINK.items()}
settings.update(url_settings.read("lessons", {"lesson": url_settings.one_of(LESSONS), **parsers}))

titles = {number: f"{number} · {lesson.TITLE}" for number, lesson in LESSONS.items()}
number = settings.control(
    st.segmented_control,
    "lesson",
    "Lesson",
    list(titles),
    default=1,
    format_func=titles.get,
    label_visibility="collapsed",
    wrap=True,
)
lesson = LESSONS[number]
url_settings.write({"lesson": number} | {name: settings[name] for name in lesson.LINK if name in settings})

with st.container(key="lesson", gap="xsmall"):
    st.header(lesson.QUESTION, anchor=False)
    data, conclusion = lesson.show(settings)
    text.headline(conclusion)

with st.container(horizontal=True):
    with st.popover("The mathematics", icon=":material/function:"):
        st.markdown(lesson.MATHEMATICS)
    if st.button("Open in Explore", icon=":material/scatter_plot:"):
        picker.open_lesson(data)
        st.switch_page(page_path("explore"))
    download("Data (CSV)", lambda: csv_files.dataset_csv(data), f"lesson-{number}.csv")
