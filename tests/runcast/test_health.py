from runcast.health import count_workers
from runcast.processes import kill_tree
from runcast.services.service import wait_until


def test_not_healthy_without_a_worker(client, db):
    response = client.get("/healthz")
    assert (response.status_code, response.json()) == (503, {"database": True, "worker": False})


def test_healthy_for_as_long_as_a_worker_lives(client, worker):
    assert client.get("/healthz", headers={"host": "10.0.0.7"}).status_code == 200
    kill_tree(worker)
    assert wait_until(lambda: count_workers() == 0, seconds=10)
    assert client.get("/healthz").status_code == 503
