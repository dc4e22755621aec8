"""The processes that do the mathematics, and the two ways to drive them: `pool` for asyncio, `local` for blocking.

A nursery process imports the mathematics once and forks every worker, so replacing a killed one takes milliseconds.
"""

HANDLERS = "liouville_kernel.requests.table"
