"""Works a cluster with redis-py. Arguments: host, port and RESP version. The password is in REDIS_PASSWORD."""

import os
import sys
import unittest

from redis.cluster import RedisCluster
from redis.exceptions import ResponseError

HOST, PORT, PROTOCOL = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
LIMIT_SECONDS = 60


def key(name):
    return f"python{PROTOCOL}:{name}"


class ClusterWork(unittest.TestCase):
    def setUp(self):
        self.redis = RedisCluster(
            HOST,
            PORT,
            password=os.environ["REDIS_PASSWORD"],
            protocol=PROTOCOL,
            decode_responses=True,
            socket_timeout=LIMIT_SECONDS,
        )
        self.addCleanup(self.redis.close)

    def test_pipeline_spans_the_shards(self):
        keys = [key(f"counter:{i}") for i in range(200)]
        self.assertEqual(len({self.redis.get_node_from_key(name).name for name in keys}), 3)
        pipeline = self.redis.pipeline()
        for i, name in enumerate(keys):
            pipeline.set(name, i).incrby(name, i)
        self.assertEqual(pipeline.execute()[1::2], [2 * i for i in range(200)])
        self.assertEqual(self.redis.mget_nonatomic(keys), [str(2 * i) for i in range(200)])
        self.assertCountEqual(set(self.redis.scan_iter(match=key("counter:*"), count=50)), keys)

    def test_transaction(self):
        scores = key("scores")
        with self.redis.pipeline(transaction=True) as transaction:
            transaction.zadd(scores, {"a": 1.5, "b": 2}).zincrby(scores, 1, "a").zrange(scores, 0, -1)
            added, score, members = transaction.execute()
        self.assertEqual((added, float(score), members), (2, 2.5, ["b", "a"]))

    def test_script_is_loaded_on_every_shard(self):
        withdraw = self.redis.script_load(
            """if tonumber(redis.call('GET', KEYS[1])) < tonumber(ARGV[1]) then
                 return redis.error_reply('FUNDS too low')
               end
               return redis.call('DECRBY', KEYS[1], ARGV[1])"""
        )
        for account in (key(f"account:{i}") for i in range(20)):
            self.redis.set(account, 10)
            self.assertEqual(self.redis.evalsha(withdraw, 1, account, 7), 3)
            with self.assertRaisesRegex(ResponseError, "FUNDS too low"):
                self.redis.evalsha(withdraw, 1, account, 7)

    def test_consumer_takes_over_what_another_left_pending(self):
        orders = key("orders")
        self.redis.xgroup_create(orders, "billing", mkstream=True)
        ids = [self.redis.xadd(orders, {"order": i}) for i in range(10)]
        self.redis.xreadgroup("billing", "first", {orders: ">"}, block=1000)
        self.assertEqual(self.redis.xack(orders, "billing", *ids[:6]), 6)
        claimed = self.redis.xautoclaim(orders, "billing", "second", min_idle_time=0)[1]
        self.assertEqual(claimed, [(ids[i], {"order": str(i)}) for i in range(6, 10)])
        self.assertEqual(self.redis.xpending(orders, "billing")["consumers"], [{"name": "second", "pending": 4}])
        self.assertEqual(self.redis.xinfo_groups(orders)[0]["lag"], 0)

    def test_subscriber_hears_every_node(self):
        nodes = self.redis.get_primaries()
        with self.redis.pubsub(node=nodes[0]) as subscriber:
            subscriber.psubscribe(key("news.*"))
            self.assertEqual(subscriber.get_message(timeout=LIMIT_SECONDS)["type"], "psubscribe")
            for node in nodes:
                self.redis.publish(key("news.today"), node.name, target_nodes=node)
                self.assertEqual(subscriber.get_message(timeout=LIMIT_SECONDS)["data"], node.name)


unittest.main(argv=sys.argv[:1])
