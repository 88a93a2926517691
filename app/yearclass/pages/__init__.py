"""The pages, in the order of the navigation. The first is where the dashboard opens."""

from yearclass.pages.drivers import DRIVERS

PAGES = (DRIVERS,)
