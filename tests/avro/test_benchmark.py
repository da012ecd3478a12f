from bench import decode


def test_baseline_writes_the_same_bytes(capsys):
    """The benchmark stops if they differ. Its timings are no concern of a test."""
    decode.main(["--messages", "200", "--rounds", "1"])
    assert "200 messages" in capsys.readouterr().out
