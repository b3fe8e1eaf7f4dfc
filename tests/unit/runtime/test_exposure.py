import pytest
import trustme
from cryptography.hazmat.primitives import serialization

from ridemarket import InputError
from ridemarket_runtime.address import Address
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.exposure import Exposure

TOKEN = "0123456789abcdef"


def check(address, *, allow_open=False, **settings):
    return Exposure.check(Environment(**settings), Address.parse(address), "console", allow_open)


@pytest.mark.parametrize("address", ["80", "127.0.0.2:80", "[::1]:80", "localhost:80"])
def test_loopback_needs_no_token(address):
    assert check(address).accepts(None)


@pytest.mark.parametrize("address", ["0.0.0.0:80", "[::]:80", "0:80", "127.0.0.1.example:80"])
def test_any_other_address_needs_a_token_or_the_flag(address):
    with pytest.raises(InputError, match=r"console will not listen.*TOKEN is not set.*allow-open"):
        check(address)
    assert check(address, token=TOKEN).token == TOKEN
    assert check(address, allow_open=True).accepts(None)


def test_a_token_that_could_be_guessed_is_no_guard():
    with pytest.raises(InputError, match="under 16 characters"):
        check("0.0.0.0:80", token=TOKEN[1:])


@pytest.mark.parametrize("presented", [None, "", TOKEN[:-1], TOKEN + "0", "é\ud800"])
def test_only_the_token_itself_is_accepted_even_with_the_flag(presented):
    exposure = check("80", token=TOKEN, allow_open=True)
    assert exposure.accepts(TOKEN)
    assert not exposure.accepts(presented)
    assert TOKEN not in repr(exposure)


def test_a_certificate_is_checked_against_its_key_before_listening(tmp_path):
    cert, key, authority = tmp_path / "cert.pem", tmp_path / "key.pem", trustme.CA()
    issued = authority.issue_cert("localhost")
    issued.cert_chain_pems[0].write_to_path(cert)
    issued.private_key_pem.write_to_path(key)
    assert check("80", tls_cert=cert, tls_key=key).certificate == cert
    with pytest.raises(InputError, match="TLS_CERT is set, but RIDEMARKET_TLS_KEY is not"):
        check("80", tls_cert=cert)

    locked = serialization.load_pem_private_key(key.read_bytes(), None).private_bytes(
        serialization.Encoding.PEM,
        serialization.PrivateFormat.PKCS8,
        serialization.BestAvailableEncryption(b"passphrase"),
    )
    for content, fault in (
        (authority.private_key_pem.bytes(), "not a certificate and its private key"),
        (locked, "has a passphrase"),
    ):
        key.write_bytes(content)
        with pytest.raises(InputError, match=fault):
            check("80", tls_cert=cert, tls_key=key)
