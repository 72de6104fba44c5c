import io
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test import Client
from pypdf import PdfReader

from fisheries.models import Membership
from publishing import tasks
from publishing.mail import outbox
from publishing.mail.subscribers import put_on_list
from publishing.models import Letter, Subscription

ANN, BOB, CAT = (f"{name}@example.org" for name in ("ann", "bob", "cat"))
LIST, SUBSCRIBE = "/stocks/river/bulletins/subscribers/", "/stocks/river/bulletins/subscribe/"


@pytest.fixture
def listed(forecast, smtp):
    for address in (ANN, BOB, CAT):
        put_on_list(forecast, address)
    return forecast


def recipients(smtp):
    return sorted(message["To"] for message in smtp.messages)


def link_in(message):
    return re.search(r"/subscriptions/\S+/", message.get_body().get_content())[0]


def test_each_subscriber_is_sent_the_bulletin_once(listed, manager, issue, smtp):
    issued = issue(listed, manager, comment="Fish & <chips>")
    tasks.send_letters()
    tasks.tick()
    assert recipients(smtp) == [ANN, BOB, CAT]
    message = smtp.messages[0]
    assert message["Subject"] == "Test River Chinook: Preseason bulletin, 2024"
    body = message.get_body().get_content()
    assert all(
        part in body for part in (issued.headline, "Fish & <chips>", issued.get_absolute_url())
    )
    (pdf,) = message.iter_attachments()
    assert "Preseason bulletin" in PdfReader(io.BytesIO(pdf.get_content())).pages[0].extract_text()


def test_a_refused_address_holds_up_no_one_and_is_shown(listed, manager, issue, smtp, now, client):
    smtp.answers = {ANN: "550 No such user", BOB: "451 Try later"}
    now("2024-05-01T12:00")
    issued = issue(listed, manager)
    tasks.send_letters()
    assert recipients(smtp) == [CAT]
    smtp.answers = {}
    now("2024-05-01T12:05")
    tasks.tick()
    assert recipients(smtp) == [BOB, CAT]
    client.force_login(manager)
    for url in (issued.get_absolute_url(), LIST):
        assert "550 No such user" in client.get(url).text


def test_letters_wait_for_a_mail_server_that_is_down(listed, manager, issue, smtp, now):
    smtp.stop()
    now("2024-05-01T12:00")
    issue(listed, manager)
    tasks.send_letters()
    smtp.start()
    now("2024-05-01T12:05")
    tasks.tick()
    assert recipients(smtp) == [ANN, BOB, CAT]


def test_an_address_that_is_always_busy_is_given_up(listed, manager, issue, smtp, now):
    smtp.answers = {ANN: "451 Try later"}
    now("2024-05-01T12:00")
    issue(listed, manager)
    tasks.tick()
    now("2024-05-04T12:05")
    tasks.tick()
    letter = Letter.objects.get(email=ANN)
    assert (letter.due_at, letter.sent_at) == (None, None)
    assert letter.failure.startswith("Given up after 3 days")


@pytest.mark.django_db(transaction=True)
def test_a_crash_part_way_loses_and_repeats_nothing(listed, manager, issue, smtp, monkeypatch):
    def dying(letter, build=outbox._message):
        if letter.email == BOB:
            raise SystemExit
        return build(letter)

    issue(listed, manager)
    with monkeypatch.context() as patch:
        patch.setattr(outbox, "_message", dying)
        with pytest.raises(SystemExit):
            tasks.send_letters()
    assert recipients(smtp) == [ANN]
    tasks.tick()
    assert recipients(smtp) == [ANN, BOB, CAT]


@pytest.mark.django_db(transaction=True)
def test_workers_side_by_side_send_each_letter_once(listed, manager, issue, smtp):
    def work(_):
        tasks.send_letters()
        connection.close()

    issue(listed, manager)
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(work, range(3)))
    assert recipients(smtp) == [ANN, BOB, CAT]


def test_a_bulletin_replaced_before_it_went_is_not_sent(listed, manager, issue, smtp):
    issue(listed, manager)
    issue(listed, manager, correction="The wrong year.")
    tasks.send_letters()
    (message,) = smtp.to(ANN)
    assert message["Subject"].endswith("revision 2")
    assert "The wrong year." in message.get_body().get_content()


def test_without_a_mail_server_no_letters_pile_up(forecast, manager, issue):
    put_on_list(forecast, ANN)
    issue(forecast, manager)
    assert not Letter.objects.exists()


def test_a_mail_program_unsubscribes_in_one_click(listed, manager, issue, smtp):
    issue(listed, manager)
    tasks.send_letters()
    (message,) = smtp.to(ANN)
    link, stranger = link_in(message), Client(enforce_csrf_checks=True)
    assert message["List-Unsubscribe"].strip().endswith(f"{link}>")
    assert "Unsubscribe" in stranger.get(link).text
    assert listed.subscriptions.count() == 3
    assert "Unsubscribed" in stranger.post(link, {"List-Unsubscribe": "One-Click"}).text
    assert "Not on the list" in stranger.get(link).text
    issue(listed, manager, correction="Again.")
    tasks.send_letters()
    assert (len(smtp.to(ANN)), len(smtp.to(BOB))) == (1, 2)


def test_a_viewer_subscribes_for_as_long_as_they_may_see_the_stock(
    forecast, manager, viewer, issue, smtp, client
):
    client.force_login(viewer)
    assert "no e-mail address" in client.post(SUBSCRIBE, follow=True).text
    viewer.email = ANN
    viewer.save()
    assert "Unsubscribe" in client.post(SUBSCRIBE, follow=True).text
    viewer.email = BOB
    viewer.save()
    issue(forecast, manager)
    tasks.send_letters()
    issue(forecast, manager, correction="Again.")
    Membership.objects.filter(user=viewer).delete()
    tasks.send_letters()
    assert recipients(smtp) == [BOB]


def test_a_viewer_unsubscribes_on_the_page(stock, viewer, smtp, client):
    Subscription.objects.create(stock=stock, user=viewer)
    client.force_login(viewer)
    client.post(SUBSCRIBE, {"leave": ""})
    assert not Subscription.objects.exists()


def test_an_address_that_is_both_listed_and_an_accounts_gets_one_and_leaves_once(
    listed, manager, viewer, issue, smtp, client
):
    viewer.email = ANN
    viewer.save()
    client.force_login(viewer)
    client.post(SUBSCRIBE)
    issue(listed, manager)
    tasks.send_letters()
    (message,) = smtp.to(ANN)
    client.post(link_in(message))
    assert [each.address for each in listed.subscriptions.all()] == [BOB, CAT]


def test_the_public_confirm_first_and_are_sent_only_what_is_public(
    forecast, manager, issue, smtp, client
):
    forecast.public = True
    forecast.save()
    for address in (ANN, ANN.upper(), BOB):
        client.post(SUBSCRIBE, {"email": address})
    tasks.send_letters()
    assert recipients(smtp) == [ANN, BOB]
    client.post(link_in(smtp.to(ANN)[0]), {"confirm": ""})
    smtp.messages.clear()
    issue(forecast, manager)
    tasks.send_letters()
    forecast.public = False
    forecast.save()
    issue(forecast, manager, correction="Again.")
    tasks.send_letters()
    assert recipients(smtp) == [ANN]


def test_a_stranger_cannot_have_many_addresses_written_to(stock, smtp, client, now):
    stock.public = True
    stock.save()
    for n in range(12):
        client.post(SUBSCRIBE, {"email": f"reader{n}@example.org"})
    assert Letter.objects.count() == 10
    now("2199-01-01T00:00")
    tasks.tick()
    assert not Subscription.objects.exists()


def test_a_manager_pastes_a_list_from_a_mail_program(stock, manager, client):
    client.force_login(manager)
    wrong = client.post(LIST, {"addresses": f"{ANN}, bob at example.org"})
    assert "&quot;bob&quot; is not an e-mail address" in wrong.text
    assert not Subscription.objects.exists()
    client.post(
        LIST, {"addresses": f'"Fisheries, Joint" <{ANN}>; The Desk <{BOB}>\r\n{CAT.upper()} {ANN}'}
    )
    client.post(LIST, {"remove": stock.subscriptions.get(email=BOB).pk})
    assert [each.email for each in stock.subscriptions.all()] == [ANN, CAT]
