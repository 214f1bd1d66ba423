"""The exceptions: a class for each gRPC code, and below it one for each of the API's reasons.

A failed write changed nothing, unless the error is an UnavailableError, a DeadlineExceededError or
a WriterForgottenError, or the write took several requests, or close() cut it short. The client's
own retries count once. Calling again is a new write, which under repeats="add" and "keep" counts
again.
"""


class VaneError(Exception):
    """The base of all the others. `code` is gRPC's, and `reason` is the API's or empty."""
    code = "UNKNOWN"
    reason = ""


class InvalidArgumentError(VaneError, ValueError):
    """The call is wrong, and would fail again."""
    code = "INVALID_ARGUMENT"


class UnauthenticatedError(VaneError):
    """The server does not know who is calling."""
    code = "UNAUTHENTICATED"


class PermissionDeniedError(VaneError):
    """The token does not allow the call."""
    code = "PERMISSION_DENIED"


class NotFoundError(VaneError):
    """What the call names does not exist."""
    code = "NOT_FOUND"


class AlreadyExistsError(VaneError):
    """What the call would create exists."""
    code = "ALREADY_EXISTS"


class OutOfRangeError(VaneError):
    """The call asks for more than is kept, or than a number can hold."""
    code = "OUT_OF_RANGE"


class FailedPreconditionError(VaneError):
    """The graph, the server or the cluster was not set up for the call."""
    code = "FAILED_PRECONDITION"


class ResourceExhaustedError(VaneError):
    """A limit has been reached."""
    code = "RESOURCE_EXHAUSTED"


class UnavailableError(VaneError, ConnectionError):
    """No server could take the call, in spite of retries."""
    code = "UNAVAILABLE"


class DeadlineExceededError(VaneError, TimeoutError):
    """No answer came in time."""
    code = "DEADLINE_EXCEEDED"


class AbortedError(VaneError):
    """The server gave the call up."""
    code = "ABORTED"


class DataLossError(VaneError):
    """A server lost what it had acknowledged, or its answer does not fit the request."""
    code = "DATA_LOSS"


class MalformedRequestError(InvalidArgumentError):
    """The request cannot be parsed, or is missing."""
    reason = "MALFORMED_REQUEST"


class SelfLoopError(InvalidArgumentError):
    """An insert has equal ends."""
    reason = "SELF_LOOP"


class LengthMismatchError(InvalidArgumentError):
    """A batch's arrays differ in length."""
    reason = "LENGTH_MISMATCH"


class BatchTooLargeError(InvalidArgumentError):
    """A batch has over 65,536 pairs or 2 MiB of names."""
    reason = "BATCH_TOO_LARGE"


class BadPageTokenError(InvalidArgumentError):
    """The page token did not come from this query."""
    reason = "BAD_PAGE_TOKEN"


class BadTokenError(UnauthenticatedError):
    """The token is missing or unknown."""
    reason = "BAD_TOKEN"


class ReadOnlyTokenError(PermissionDeniedError):
    """The token may only read."""
    reason = "READ_ONLY_TOKEN"


class NeighborIndexOffError(FailedPreconditionError):
    """The graph has no neighbour index."""
    reason = "NEIGHBOR_INDEX_OFF"


class NoWitnessError(FailedPreconditionError):
    """The algorithm is not `optimal`."""
    reason = "NO_WITNESS"


class WrongShardError(FailedPreconditionError):
    """The answer lies, or lies partly, on another shard."""
    reason = "WRONG_SHARD"


class MemoryLimitError(ResourceExhaustedError):
    """The graphs have reached --max-memory."""
    reason = "MEMORY_LIMIT"


class GraphLimitError(ResourceExhaustedError):
    """The graph would have too many vertices or edges."""
    reason = "GRAPH_LIMIT"


class TooManyStreamsError(ResourceExhaustedError):
    """--max-streams streams are open."""
    reason = "TOO_MANY_STREAMS"


class TooManyExportsError(ResourceExhaustedError):
    """--max-exports exports are running."""
    reason = "TOO_MANY_EXPORTS"


class ExportStalledError(ResourceExhaustedError):
    """The client read an export too slowly."""
    reason = "EXPORT_STALLED"


class DiskFullError(ResourceExhaustedError):
    """The server's disk is full."""
    reason = "DISK_FULL"


class StorageError(UnavailableError):
    """The server's disk reported an error."""
    reason = "STORAGE_ERROR"


class LoadingError(UnavailableError):
    """The server is loading its data."""
    reason = "LOADING"


class StoppingError(UnavailableError):
    """The server is stopping."""
    reason = "STOPPING"


class BusyError(UnavailableError):
    """Too many requests are waiting."""
    reason = "BUSY"


class OutcomeUnknownError(UnavailableError):
    """The write was not confirmed in time. It may yet be applied."""
    reason = "OUTCOME_UNKNOWN"


class RevisionNotReachedError(DeadlineExceededError):
    """The server did not reach the revision to read in time."""
    reason = "REVISION_NOT_REACHED"


class SupersededError(AbortedError):
    """A later write with the same writer id has been applied."""
    reason = "SUPERSEDED"


class UnknownServiceError(NotFoundError):
    """A health check named an unknown service."""
    reason = "UNKNOWN_SERVICE"


class BadNameError(InvalidArgumentError):
    """The name of a vertex or of a graph is not a valid one."""
    reason = "BAD_NAME"


class WrongIdKindError(InvalidArgumentError):
    """Names were sent to a graph of numbers, or the reverse."""
    reason = "WRONG_ID_KIND"


class BadValueError(InvalidArgumentError):
    """A time, a weight, an option or a parameter is out of range."""
    reason = "BAD_VALUE"


class OptionOffError(FailedPreconditionError):
    """The graph was created without times, or without weights."""
    reason = "OPTION_OFF"


class GraphNotFoundError(NotFoundError):
    """There is no such graph, or it has been dropped."""
    reason = "GRAPH_NOT_FOUND"


class GraphExistsError(AlreadyExistsError):
    """The graph exists with other options."""
    reason = "GRAPH_EXISTS"


class TooManyGraphsError(ResourceExhaustedError):
    """The server has 1,024 named graphs."""
    reason = "TOO_MANY_GRAPHS"


class ConfinedTokenError(PermissionDeniedError):
    """The token is confined to other graphs."""
    reason = "CONFINED_TOKEN"


class RevisionTooOldError(OutOfRangeError):
    """The changes after that revision are no longer kept."""
    reason = "REVISION_TOO_OLD"


class RequestStalledError(DeadlineExceededError):
    """The request did not arrive whole in time."""
    reason = "REQUEST_STALLED"


class WorkLimitError(ResourceExhaustedError):
    """The question needs more work than one call may do."""
    reason = "WORK_LIMIT"


class SumNotFiniteError(OutOfRangeError):
    """A pair's total weight would not be a finite number."""
    reason = "SUM_NOT_FINITE"


class WriterForgottenError(FailedPreconditionError):
    """A retry was refused, since the server no longer knows whether it applied the first try."""
    reason = "WRITER_FORGOTTEN"


class OldFormatError(FailedPreconditionError):
    """The cluster's journal needs --upgrade-format first."""
    reason = "OLD_FORMAT"


class BipartiteError(FailedPreconditionError):
    """The call would confuse the sources of a bipartite graph with its targets."""
    reason = "BIPARTITE"


class GraphSwappedError(AbortedError):
    """The graph that was being watched has been swapped with another."""
    reason = "GRAPH_SWAPPED"


class OldServerError(FailedPreconditionError):
    """The server's API level is too low for the call or for an option. Nothing was sent."""
