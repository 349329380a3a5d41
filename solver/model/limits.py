"""The largest input that is accepted."""

REQUEST_BYTES = 64 * 1024 * 1024
JSON_DEPTH = 32
# More than valid records can put in a request. Each takes far more room in memory than as text.
JSON_VALUES = 7_000_000
JSON_CONTAINERS = 3_000_000  # objects and lists
JSON_FIELDS = 1_000_000  # of one object
PORTS = 1_000
WATERWAYS = 100
VESSELS = 5_000
CALLS_PER_VESSEL = 200
CALLS = 200_000  # of all vessels together
CARGOES = 500_000
EVENTS = 200
HORIZON_DAYS = 400
TIME_LIMIT_S = 600
THREADS = 64

EXTRA_CALLS = 2  # that a plan may add to one voyage
LEGS_PER_CARGO = 16
WATERWAYS_PER_ROUTE = 16
WAYS_PER_POSITION = 10_000
ZONES_PER_VESSEL = 300
POSSIBLE_ENDS = 5
PINS = 10_000
ID_CHARACTERS = 200
TEXT_CHARACTERS = 2_000

# Far beyond any real fleet, and small enough that no sum or date overflows.
AMOUNT = 1e12
TEU = 1e7
DISTANCE_NMI = 50_000
SLOWEST_KN = 0.1
FASTEST_KN = 100
DRAFT_M = 100
BACKLOG_FACTOR = 10
FIRST_YEAR = 1970
LAST_YEAR = 2999
BERTHS = 1_000
TEU_PER_HOUR = 100_000
PLAN_YEARS = 20
