"""The pages, in the order of the navigation. The first is where the dashboard opens."""

from yearclass.pages.change import CHANGE
from yearclass.pages.data import DATA, DATA_TASKS
from yearclass.pages.drivers import DRIVERS
from yearclass.pages.regional import REGIONAL
from yearclass.pages.reliability import RELIABILITY
from yearclass.pages.what_if import WHAT_IF

PAGES = (DRIVERS, CHANGE, REGIONAL, RELIABILITY, WHAT_IF, DATA, *DATA_TASKS)
SECTIONS = {page.key(section): section for page in PAGES for section in page.sections}
