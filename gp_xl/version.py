"""The release, the layout of the sheets that it writes, and the name by which workbooks link to it."""

VERSION = "0.1.0"
FORMAT = 2
ADDIN_FILE = "GoalPlanner.xlam"
