"""Keeps one redis-py client for each master name. For each input line `name key` it sets the key and prints the outcome."""

import sys

from redis import RedisError
from redis.sentinel import Sentinel

host, *ports = sys.argv[1:]
sentinel = Sentinel([(host, int(port)) for port in ports], socket_timeout=20)
clients = {}
for line in sys.stdin:
    name, key = line.split()
    if name not in clients:
        clients[name] = sentinel.master_for(name)
    try:
        print(clients[name].set(key, "redis-py"), flush=True)
    except RedisError as error:
        print(repr(error), flush=True)
