"""The thresholds that several of the reader's rules share, each with its reason."""

# How much is looked at, so that judging a large file takes no longer than judging a small one.
SAMPLE_CELLS = 150  # of a column, to tell what kind of thing it holds
SAMPLE_CHARACTERS = 100_000  # of a text, to tell how it is written
MAX_NAME_LENGTH = 200  # longer text is no name, and is slow to match
MAX_SCANNED_COLUMNS = 200  # a survey's identifiers, groups and weights stand among the first
MAX_CATEGORIES = 500  # among more labels, a word such as “Mean” is as likely someone's answer
MAX_SUMMED_ROWS = 20_000  # nobody lays out totals or several questions in a longer table

# The shapes of tables.
SHAPE_COLUMNS = 3  # labels and two weights, or an answer, a group and a count
LEADING_COLUMNS = 12  # the columns that label or divide the rows come first
MAX_CROSS_TABLE_COLUMNS = 20  # a wider table lists people, and not the cells of a cross table
MAX_SCALE_POINTS = 20  # a rating scale has no more values than this, and a measurement has
MIN_IDENTIFIED_ROWS = 8  # fewer cells that all differ can be labels, not identifiers
CLEAR_MAJORITY = 0.6  # a pattern holds if this share of rows follows it, since some are irregular

# How far two sums can differ and still be the same, as a share of the larger.
ROUNDING_SLACK = 0.005  # weighted counts, each printed as a whole number
SHARE_SLACK = 0.025  # five shares, each printed as a whole per cent
NONRESPONSE_SLACK = 0.05  # the same people, of whom a few skip a question
MAX_MISTYPING = 0.2  # shares that miss 1 or 100 by more were never meant as shares
MIN_TELLING_COUNT = 20  # smaller sums agree by chance

MAX_OFFERS = 3  # more buttons do not fit beside a note
