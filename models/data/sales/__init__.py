"""From any export to one sales table, with a row for each store, product and period, and an account of the file."""

from .account import Question as Question
from .building import sales_table as sales_table
from .choices import PERIOD_DAYS as PERIOD_DAYS
from .choices import Choices as Choices
from .choices import Shape as Shape
from .choices import as_list as as_list
from .table import Periods as Periods
from .table import SalesTable as SalesTable
