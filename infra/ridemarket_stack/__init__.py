"""Real Apache Kafka and Postgres without Docker, and a supervisor for the services beside them."""

from ridemarket_stack.java import java_command
from ridemarket_stack.kafka_jars import kafka_class_path
from ridemarket_stack.stack import LocalStack
from ridemarket_stack.state_folder import default_state_dir, published_settings

__all__ = [
    "LocalStack",
    "default_state_dir",
    "java_command",
    "kafka_class_path",
    "published_settings",
]
