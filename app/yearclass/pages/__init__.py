"""The pages, in the order of the navigation. The first is where the dashboard opens."""

from yearclass.pages.change import CHANGE
from yearclass.pages.data import DATA, DATA_TASKS
from yearclass.pages.drift import DRIFT
from yearclass.pages.drivers import DRIVERS
from yearclass.pages.meeting import Meeting
from yearclass.pages.outlook import OUTLOOK_PAGE
from yearclass.pages.overview import ALL_STOCKS, OVERVIEW
from yearclass.pages.projection import PROJECTION
from yearclass.pages.regional import REGIONAL
from yearclass.pages.reliability import RELIABILITY

LEADING = (OVERVIEW, DRIVERS, CHANGE, REGIONAL, OUTLOOK_PAGE, PROJECTION)
MEETING = Meeting((*LEADING, RELIABILITY, DRIFT))
PAGES = (*MEETING.pages, MEETING.page, DATA, *DATA_TASKS, ALL_STOCKS)
SECTIONS = {page.key(section): (page, section) for page in PAGES for section in page.sections}
