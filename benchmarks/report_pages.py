"""Print the short report of each stored stock, from Word's file and from the HTML, and count its pages.

It needs LibreOffice's Writer and a Chromium. Give data sets' ids or dashboard links, or none for every data set.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import timing  # noqa: F401 (it puts scripts/ on the path)
from browsers import QUIET_FLAGS, find_browser
from recruitment_core import list_datasets
from yearclass.exports import save
from yearclass.exports.report.fitting import MOST_PAGES
from yearclass.pages import MEETING
from yearclass.view.links import parse_query, read_view


def pages(pdf):
    return len(re.findall(rb"/Type ?/Page\b", pdf))


def main(sources):
    longest = 0
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=find_browser(), args=QUIET_FLAGS).new_page()
        word, web = Path(folder, "report.docx"), Path(folder, "report.html")
        for source in sources:
            view, _ = read_view(parse_query(source.partition("?")[2]) if "?" in source else {"data": source})
            briefing = MEETING.stock_briefing(view)
            for path in (word, web):
                save(briefing, path, "")
            convert = ["soffice", "--headless", "--convert-to", "pdf", "--outdir", folder, word]
            subprocess.run(convert, check=True, capture_output=True)
            tab.goto(web.as_uri())
            found = {"Word": pages(word.with_suffix(".pdf").read_bytes())}
            found |= {f"HTML on {paper}": pages(tab.pdf(format=paper)) for paper in ("Letter", "A4")}
            figures = tab.locator("figure").count()
            print(f"{source}: {figures} figures;", ", ".join(f"{name} {n}" for name, n in found.items()), flush=True)
            longest = max(longest, *found.values())
    return int(longest > MOST_PAGES)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or [dataset.id for dataset in list_datasets()]))
