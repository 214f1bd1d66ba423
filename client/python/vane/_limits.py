"""The limits of the API, as in core/limits.h, and those of this client."""

MAX_ID = 2**64 - 1
MAX_BATCH = 65536
MAX_MESSAGE_BYTES = 4 << 20
MAX_NAME_BYTES = 1024
MAX_BATCH_NAME_BYTES = 2 << 20
# Microseconds since 1970, in the years 1 to 9999.
MIN_TIME = -62_135_596_800_000_000
MAX_TIME = 253_402_300_799_999_999
MAX_TTL = 365_250 * 86_400_000_000
MAX_PAGE_SIZE = 65536
MAX_QUESTION_WORK = 1 << 23
MAX_SUGGESTIONS = 65536
MAX_TOP_VERTICES = 65536
MAX_DENSE_GROUPS = 1000
MAX_SHARDS = 4096

# Pairs in one request. Smaller ones cost more Python for each pair, and larger ones keep the
# server's other clients waiting longer.
DEFAULT_BATCH = 16384
# Requests that a bulk call sends ahead of their answers, for each shard.
WINDOW = 24
# Responses that a stream reads ahead of its consumer.
READ_AHEAD = 4
# The edges of a cluster that a whole-graph question may copy. It keeps flows within 32 bits.
MAX_ANALYZED_EDGES = 2**29
