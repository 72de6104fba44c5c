import pytest
from django.core.exceptions import ImproperlyConfigured

from runcast import environment


@pytest.mark.parametrize(
    ("name", "text", "read"),
    [
        ("DATABASE_URL", "mysql://db/runcast", environment.database_config),
        ("DATABASE_URL", "postgres://me:hunter2/x@db/runcast", environment.database_config),
        ("REDIS_URL", "broker:6379", environment.broker_url),
        ("EMAIL_URL", "imap://me:hunter2@mail", environment.mail_server),
        ("RUNCAST_URL", "runcast.example.org", environment.site_address),
        ("RUNCAST_URL", "https://example.org/runcast", environment.site_address),
        ("RUNCAST_QUEUE_IN_DATABASE", "maybe", environment.queue_in_database),
    ],
)
def test_a_wrong_variable_is_named_and_its_password_is_not(monkeypatch, name, text, read):
    monkeypatch.setenv(name, text)
    with pytest.raises(ImproperlyConfigured, match=f"^{name} ") as refusal:
        read()
    assert "hunter2" not in str(refusal.value)


def test_mail_credentials_are_percent_decoded(monkeypatch):
    monkeypatch.setenv("EMAIL_URL", "smtp+tls://fish%40example.org:a%2Fb@mail.example.org")
    assert environment.credentials(environment.mail_server()) == ("fish@example.org", "a/b")


@pytest.mark.parametrize(("redis_url", "in_database"), [("", True), ("redis://broker", False)])
def test_windows_queues_in_the_database_unless_given_redis(monkeypatch, redis_url, in_database):
    monkeypatch.delenv("RUNCAST_QUEUE_IN_DATABASE", raising=False)
    monkeypatch.setenv("REDIS_URL", redis_url)
    monkeypatch.setattr("sys.platform", "win32")
    assert environment.queue_in_database() is in_database
