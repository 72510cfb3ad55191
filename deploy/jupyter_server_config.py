"""Settings for each student's own server. Copy this file to etc/jupyter in the hub's Python environment."""

from teachkit.classroom.servers import _send_without_delay

c = get_config()  # noqa: F821

# Every lesson that has been opened keeps a kernel, and its memory, even after its tab is closed.
c.MappingKernelManager.cull_idle_timeout = 3600
c.MappingKernelManager.cull_connected = True

_send_without_delay()
