"""Limits on messages and contexts. Those on expressions belong to the kernel's readers."""

PROTOCOL_VERSION = 1

MAX_MESSAGE_BYTES = 4 << 20
MAX_FRAME_BYTES = 32 << 20  # past this the connection is dropped unread, so there is no reply
MAX_RESULT_BYTES = 32 << 20
MAX_NAME_LENGTH = 256

DEFAULT_TIMEOUT = 30.0
MAX_TIMEOUT = 86_400.0
DEFAULT_MEMORY_MB = 2048
MAX_DIGITS = 10_000
MAX_CONDITIONS = 64

MAX_CONTEXTS = 100_000
MAX_TOWER_HEIGHT = 64
MAX_JOURNAL_ENTRIES = 1000
MAX_JOURNAL_BYTES = 2 << 20

# What a process that forks workers must have been started with. The command reads it before it imports the kernel.
WORKER_ENVIRONMENT = {
    "PYTHONHASHSEED": "0",  # sets of names are then walked in the same order in every run, so answers repeat
    "MALLOC_ARENA_MAX": "1",  # a second arena would reserve address space that counts against the memory limit
}
