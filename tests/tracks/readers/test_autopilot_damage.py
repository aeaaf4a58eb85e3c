"""Damaged and hostile ULog, DataFlash and telemetry logs: what is sound is read, and no more."""

import struct
import tracemalloc

import numpy as np
import pytest
from pymavlink import DFReader
from support.made import autopilots as made
from support.made.autopilots import COUNT, FLIGHT, MICROSECONDS, DataFlash, Telemetry, ulog_message
from support.oracle import gap
from support.places import SHARED

from orientviz import OrientvizError, read_log
from orientviz.tracks.readers.dataflash import binary
from orientviz.tracks.source import unwatched

PUBLIC = SHARED / "logs"
needs_public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="needs the public logs")


@pytest.fixture
def read(tmp_path):
    def track_in(content):
        (tmp_path / "log").write_bytes(content)
        return read_log(tmp_path / "log").track

    return track_in


def rows_of(track):
    """Those of the flight that the track holds, each of which must be right."""
    rows = [MICROSECONDS.index(stamp) for stamp in track.stamps_ns // 1000]
    assert gap(track.rotation, FLIGHT[rows]) < 1e-6
    return rows


def ulog_records():
    return made.ulog_parts(made.px4_attitude())


def dataflash_records():
    records = DataFlash().att().binary_records()
    return b"".join(records[:-COUNT]), records[-COUNT:]


def tlog_records():
    stamp = struct.pack(">Q", 1_700_000_000_000_000)
    return b"", [stamp + packet for _, packet in Telemetry().attitude().packets()]


@pytest.mark.parametrize("records", [ulog_records, dataflash_records, tlog_records])
@pytest.mark.parametrize(
    "damage",
    [
        lambda record: record[:20] + record[23:],
        lambda record: record[:20] + b"\x11\x22\x33" + record[20:],
        lambda record: record[:20] + bytes(70_000),
        lambda record: record[:20] + b"\xff" * 5000,
        lambda record: record[:20] + record[:3] * 3000,
        lambda record: record[:20] + np.random.default_rng(0).bytes(20_000),
    ],
    ids=["lost", "gained", "zeros", "erased", "headers", "noise"],
)
def test_a_damaged_record_is_dropped_and_the_rest_are_read(read, records, damage):
    head, data = records()
    data[100] = damage(data[100])
    track = read(head + b"".join(data))
    assert set(range(COUNT)) - set(rows_of(track)) in ({100}, {100, 101})
    assert any("damaged" in note or "checksum" in note for note in track.notes)


@pytest.mark.parametrize("records", [ulog_records, dataflash_records])
def test_a_float_that_no_attitude_has_is_skipped(read, records):
    head, data = records()
    data[100] = data[100][:15] + b"\x7e" * 8 + data[100][23:]
    track = read(head + b"".join(data))
    assert 100 not in rows_of(track) and track.skipped == 1


@pytest.mark.parametrize(
    "formats",
    [
        ["bad:uint64_t timestamp;float[4] q;bad[2] again;"],
        ["bad:uint64_t timestamp;float[4] q;other x;", "other:bad[60000] y;"],
        ["bad:uint64_t timestamp;float[4] q;a[60000] x;", "a:b[60000] x;", "b:float[60000] x;"],
        ["bad:uint64_t timestamp;float[4] q;a[60000] x;", "a:b[60000] x;", "b:"],
        ["bad:uint64_t timestamp;float[4000000000] q;"],
        ["bad:uint64_t timestamp;float[4] q;float[16000] x;"],
        ["bad:uint64_t timestamp;float[4] q;missing x;"],
        ["bad:uint64_t timestamp;float[4] q;float[4] q;"],
        [
            "bad:uint64_t timestamp;float[4] q;t0 x;",
            *(f"t{n}:t{n + 1} a;t{n + 1} b;" for n in range(99)),
            "t99:char c;",
        ],
    ],
)
def test_a_ulog_format_that_cannot_be_expanded_is_named_and_left_out(read, formats):
    head, data = made.ulog_parts(made.px4_attitude(), formats)
    head += ulog_message(b"A", b"\0\7\0bad") + ulog_message(b"D", b"\7\0" + bytes(24))
    track = read(head + b"".join(data))
    assert len(rows_of(track)) == COUNT
    assert any("left out" in note and note.endswith(": bad") for note in track.notes)


def test_a_ulog_with_nested_formats_padding_and_newer_messages_is_not_damaged(read):
    topics = {"vehicle_attitude": {"pair[2] inner": np.ones((COUNT, 6))}}
    topics["vehicle_attitude"] |= made.px4_attitude()["vehicle_attitude"]
    head, data = made.ulog_parts(topics, ["pair:uint16_t a;uint8_t _padding0;"])
    data[50] = ulog_message(b"D", data[50][3:] + bytes(3))
    data[60] += ulog_message(b"Z", b"of a later version")
    track = read(head + b"".join(data))
    assert len(rows_of(track)) == COUNT and len(track.notes) == 1


@pytest.mark.parametrize("header", [b"\xff\xff\0", b"\0\0\0", b"\xff\xffI", b"\0\0F", b"\x10\x27x"])
def test_a_bad_length_among_a_ulogs_definitions(read, header):
    head, data = ulog_records()
    assert len(rows_of(read(head[:59] + header + head[59:] + b"".join(data)))) == COUNT


@pytest.mark.parametrize("appended", [(1, 1, 1), (2**64 - 1, 2**63, 0), (17, 2**40, 16)])
def test_impossible_offsets_of_appended_data(read, appended):
    assert len(rows_of(read(made.ulog(made.px4_attitude(), flags=1, appended=appended)))) == COUNT


def test_data_appended_to_a_ulog_that_was_cut_off(read):
    head, data = ulog_records()
    first = b"".join(data[:100]) + data[100][:11]
    head, _ = made.ulog_parts(made.px4_attitude(), flags=1, appended=(len(head + first), 0, 0))
    assert rows_of(read(head + first + b"".join(data[101:]))) == [*range(100), *range(101, COUNT)]


def test_an_incompatible_ulog_is_refused(read):
    with pytest.raises(OrientvizError, match="newer kind of ULog"):
        read(made.ulog(made.px4_attitude(), flags=2))


def test_limits_on_how_much_a_log_defines(read):
    topics = {f"topic{n}": {"float[4] q": np.ones((COUNT, 4))} for n in range(129)}
    with pytest.raises(OrientvizError, match="limit of 128 topics"):
        read(made.ulog(topics))
    log = DataFlash().one(0, "A", "B", "NAME", 0)
    for saved in (log.binary(), log.text()):
        with pytest.raises(OrientvizError, match="limit of 4,096 kinds"):
            read(b"".join(saved.replace(b"NAME", b"%04d" % n) for n in range(4100)))


def test_subscriptions_to_a_wide_topic_take_no_more_memory_than_the_file_warrants(read):
    head, data = made.ulog_parts(made.px4_attitude(), ["wide:uint64_t timestamp;char[60000] q;"])
    head += b"".join(ulog_message(b"A", struct.pack("<BH", 0, n) + b"wide") for n in range(1, 300))
    read(head + b"".join(data))
    tracemalloc.start()
    try:
        read(head + b"".join(data))
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


@needs_public
def test_a_real_ulog_with_damaged_definitions():
    damaged, whole = (
        read_log(PUBLIC / "ulog" / f"{name}.ulg").track for name in ("damaged", "esc_status_log")
    )
    assert len(damaged) > 100
    assert np.array_equal(damaged.stamps_ns, whole.stamps_ns[: len(damaged)])
    assert damaged.rotation.angle_to(whole.rotation[: len(damaged)]).max() < 1e-12


@pytest.mark.parametrize("length", [0, 2, 3, 35, 255])
def test_a_dataflash_format_with_a_wrong_length(read, length):
    records = DataFlash().timed("JUNK", "B", "X", 0).att().binary_records()
    records[1] = records[1][:4] + bytes([length]) + records[1][5:]
    records = records[:3] + records[4::2] + records[3:4]
    assert len(rows_of(read(b"".join(records)))) == COUNT


@pytest.mark.parametrize("saved", [DataFlash.binary, DataFlash.text])
def test_labels_that_have_lost_a_comma_do_not_shift_the_columns(read, saved):
    with pytest.raises(OrientvizError, match="no attitude"):
        read(saved(DataFlash().att()).replace(b"TimeUS,DesRoll", b"TimeUS_DesRoll"))


def test_a_message_whose_format_is_damaged_is_named(read):
    track = read(DataFlash().att().xkq().binary().replace(b"QffffffB", b"Qff?fffB"))
    assert track.name == "XKQ"
    assert "messages left out, as their format is damaged: ATT" in track.notes


def test_bytes_inside_a_record_that_look_like_another(read):
    log = DataFlash().att().one(99, "FILE", "ZZ", "A,B", "@" * 64, "")
    _, data = dataflash_records()
    inner = (data[0] + b"\xa3\x95").ljust(64, b"\0")
    assert rows_of(read(log.binary().replace(b"@" * 64, inner))) == list(range(COUNT))


def test_records_are_found_across_chunks(read, monkeypatch):
    monkeypatch.setattr(binary, "_CHUNK", 101)
    assert rows_of(read(DataFlash().att().xkq().binary())) == list(range(COUNT))


def test_joined_logs_that_number_their_messages_differently(read):
    joined = DataFlash().att().xkq().binary() + DataFlash().xkq().att().binary()
    assert rows_of(read(joined)) == 2 * list(range(COUNT))


def test_text_lines_with_the_wrong_number_of_cells(read):
    lines = DataFlash().att().text().splitlines(keepends=True)
    lines[12] = lines[12].replace(b",", b"", 3).replace(b"ATT", b"ATT,")
    lines[22] = lines[22][:30] + lines[23]
    track = read(b"".join(lines))
    assert set(range(COUNT)) - set(rows_of(track)) == {10, 20}
    assert "damaged lines were left out: 2, the first at line 13" in track.notes


def test_a_text_log_with_decimal_commas(read):
    assert len(rows_of(read(DataFlash().att().text().replace(b".", b",")))) == COUNT


@needs_public
def test_every_field_of_a_real_log_is_what_pymavlink_reads():
    path = PUBLIC / "ardupilot_bin" / "pymavlink_test.BIN"
    records, expected = binary.read_records(np.fromfile(path, np.uint8), unwatched), {}
    oracle = DFReader.DFReader_binary(str(path))
    while (message := oracle.recv_msg()) is not None:
        expected.setdefault(message.get_type(), []).append(message.to_dict())
    oracle.close()
    assert records.kinds.keys() == expected.keys()
    for name in expected.keys() - {"FMT"}:
        columns = records.table(name).columns
        assert columns.keys() == expected[name][0].keys() - {"mavpackettype"}
        for label, column in columns.items():
            values = [row[label] for row in expected[name]]
            assert column.tolist() == pytest.approx(values, nan_ok=True)


@pytest.mark.parametrize("name", made.SAMPLES)
def test_each_sample_is_sound(name, tmp_path):
    track = read_log(made.SAMPLES[name](tmp_path)).track
    assert len(track) == COUNT and "damaged" not in " ".join(track.notes)
