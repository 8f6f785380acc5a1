"""Keep compiled templates in memory, so that a process compiles each of them once."""

from jinja2.bccache import Bucket, BytecodeCache


class Compiled(BytecodeCache):
    """Each build has its own Jinja environment. Jinja checks an entry against its source."""

    def __init__(self) -> None:
        self._code: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        """Fill the bucket, if this template has been compiled."""
        bucket.bytecode_from_string(self._code.get(bucket.key, b""))

    def dump_bytecode(self, bucket: Bucket) -> None:
        """Keep a compiled template."""
        self._code[bucket.key] = bucket.bytecode_to_string()
