"""The quality of service of each kind of topic."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# Only the latest matters, and best effort matches any publisher.
SENSOR = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
# A late joiner gets the latest.
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
LATEST = QoSProfile(depth=1)
RESULTS = QoSProfile(depth=100)
# Orders and their statuses: a whole burst fits in the queue.
BURST = QoSProfile(depth=20_000)
