"""The pages. The navigation begins with the `LEADING` ones, and the dashboard opens on the first of `PAGES`."""

from yearclass.components.page import of_year_classes
from yearclass.pages.change import CHANGE
from yearclass.pages.data import DATA, DATA_TASKS
from yearclass.pages.drift import DRIFT
from yearclass.pages.drivers import DRIVERS
from yearclass.pages.lake import LAKE
from yearclass.pages.meeting import Meeting
from yearclass.pages.outlook import OUTLOOK_PAGE
from yearclass.pages.overview import OVERVIEW
from yearclass.pages.projection import PROJECTION
from yearclass.pages.regional import REGIONAL
from yearclass.pages.reliability import RELIABILITY

LEADING = (LAKE, OVERVIEW, *map(of_year_classes, (DRIVERS, CHANGE, REGIONAL, OUTLOOK_PAGE, PROJECTION)))
MEETING = Meeting((*LEADING[1:], of_year_classes(RELIABILITY), DRIFT))
PAGES = (*MEETING.pages, MEETING.page, DATA, *DATA_TASKS, LAKE)
SECTIONS = {page.key(section): (page, section) for page in PAGES for section in page.sections}
