import pytest

SITE = "stations: {s: {x: 0, y: 0}}\nrobots: {r: {capacity: 1, speed: 1}}\n"
LOCAL = "mqtt://127.0.0.1:1"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--broker", "mqtt://me:s3cret@127.0.0.1:1"], "takes no user name or password"),
        (["--broker", f"{LOCAL}?password=s3cret"], "must be mqtt://HOST:PORT"),
        (["--broker", "mqtt://127.0.0.1:s3cret"], "must be mqtt://HOST:PORT"),
        (["--broker", "http://127.0.0.1:1"], "must be mqtt://HOST:PORT"),
        (["--broker", LOCAL, "--password", "s3cret"], "there is no --password"),
        (["--broker", LOCAL, "--password-file", "secret"], "a password needs a user name"),
        (["--broker", LOCAL, "--ca-file", "secret"], "begin the broker's address with mqtts://"),
        (["--broker", "mqtts://127.0.0.1:1", "--ca-file", "secret"], "cannot be used for TLS"),
        (["--broker", LOCAL], "no robot has the key vda5050"),
    ],
)
def test_bad_arguments_are_named_and_no_secret_is_repeated(run, tmp_path, words, cause):
    (tmp_path / "site.yaml").write_text(SITE)
    (tmp_path / "secret").write_text("s3cret")
    said = run("vda5050", "site.yaml", *words, status=2)
    assert cause in said and "s3cret" not in said
