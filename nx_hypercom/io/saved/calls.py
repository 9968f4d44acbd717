"""The saved form of the call that made a result."""

from typing import Any

from nx_hypercom.io.saved.labels import decode_label, encode_label
from nx_hypercom.utils.calls import CallRecord

_DATA = {"data": "not kept"}


def encode_call(call: CallRecord) -> dict[str, Any]:
    arguments = {name: _DATA if v is ... else encode_label(v) for name, v in call.arguments}
    data = {"function": call.function, "arguments": arguments, "package_version": call.version}
    return data | ({"criterion": call.criterion} if call.criterion else {})


def decode_call(data: dict[str, Any]) -> CallRecord:
    arguments = (
        (name, ... if v == _DATA else decode_label(v)) for name, v in data["arguments"].items()
    )
    version, criterion = str(data["package_version"]), data.get("criterion")
    return CallRecord(str(data["function"]), tuple(arguments), version, criterion)
