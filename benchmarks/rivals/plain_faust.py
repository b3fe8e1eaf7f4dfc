"""Faust as its tutorial uses it: one table write and one send per event, and no dispatching."""

import faust

from ridemarket_runtime.broker import Broker
from ridemarket_runtime.environment import Environment

broker = Broker(Environment.read())
app = faust.App(
    broker.topics.dispatcher_group,
    broker=f"kafka://{broker.address}",
    store="memory://",
    topic_partitions=1,
    topic_disable_leader=True,
    key_serializer="raw",
    value_serializer="raw",
)
latest = app.Table("latest", key_type=bytes, value_type=bytes, partitions=1)
answers = app.topic(broker.topics.decisions)


@app.agent(app.topic(broker.topics.events))
async def echo(stream: faust.StreamT[bytes]) -> None:
    async for key, value in stream.items():
        latest[key] = value
        await answers.send(key=key, value=value)


if __name__ == "__main__":
    app.main()
