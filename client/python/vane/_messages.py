"""The API's message classes, built from its descriptors when the package is imported.

Generated code would tie the package to the protobuf version that generated it.

Each repeated number field is redeclared as bytes, which has the same wire form as a packed
field. A column then passes to and from NumPy whole, and not number by number.
"""

import importlib.resources
from typing import Any, NamedTuple

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

Message = Any

# The values of StatsResponse.api_level that brought named graphs, and the calls of writes.proto.
NAMED_GRAPHS_LEVEL, WRITES_LEVEL = 2, 3
_SERVICE_LEVELS = {"GraphStore": 0, "Writes": WRITES_LEVEL, "Ranks": WRITES_LEVEL,
                   "Selector": WRITES_LEVEL}

_Field = descriptor_pb2.FieldDescriptorProto
_NOT_PACKED = (_Field.TYPE_STRING, _Field.TYPE_BYTES, _Field.TYPE_MESSAGE)
_FILES = descriptor_pb2.FileDescriptorSet.FromString(
    importlib.resources.files("vane").joinpath("api.binpb").read_bytes()).file


class Method(NamedTuple):
    path: str
    request: Any
    response: Any
    writes: bool
    level: int  # The lowest api_level of a server that has it.


def _make_pool() -> Any:
    """A pool of our own, so that a program can also load stubs that it generated."""
    pool = descriptor_pool.DescriptorPool()
    for file in _FILES:
        for message in file.message_type:
            for field in message.field:
                if field.label == _Field.LABEL_REPEATED and field.type not in _NOT_PACKED:
                    field.type = _Field.TYPE_BYTES
                    field.ClearField("type_name")
        pool.AddSerializedFile(file.SerializeToString())
    return pool


_POOL = _make_pool()
# protobuf 4.22 added the first, and 6 removed the second.
_get_class = (getattr(message_factory, "GetMessageClass", None)
              or message_factory.MessageFactory(_POOL).GetPrototype)


def message_class(name: str) -> Any:
    return _get_class(_POOL.FindMessageTypeByName(name.lstrip(".")))


def _describe(service: str, method: Any) -> Method:
    request = message_class(method.input_type)
    return Method(f"/vane.v1.{service}/{method.name}", request, message_class(method.output_type),
                  writes="write_id" in request.DESCRIPTOR.fields_by_name,
                  level=_SERVICE_LEVELS.get(service, NAMED_GRAPHS_LEVEL))


METHODS = {method.name: _describe(service.name, method)
           for file in _FILES for service in file.service for method in service.method}
_HealthCheck = message_class("vane.wire.v1.HealthCheck")
HEALTH_CHECK = Method("/grpc.health.v1.Health/Check", _HealthCheck, _HealthCheck, False, 0)
Status = message_class("vane.wire.v1.Status")
ErrorInfo = message_class("vane.wire.v1.ErrorInfo")
