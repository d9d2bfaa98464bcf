"""oled-dashboard shows the right address, temperature and disks on machines unlike a plain Pi."""

import shutil
import signal

import pytest

from conftest import PATIENCE, wait_until
from dashboard_rig import rig_fixture
from fake_machine import GB

rig = pytest.fixture(rig_fixture)
TB = 1000 * GB
ROUTER = "192.168.7.1"


def follows(texts, *wanted):
    """A row's value is drawn before its label."""
    return any(tuple(texts[at:at + len(wanted)]) == wanted for at in range(len(texts)))


@pytest.mark.parametrize("links, routes, files, wanted", [
    ({"br-lan": "192.168.7.2/24"}, [("br-lan", ROUTER)], {}, "192.168.7.2"),
    ({"br-3f2a9c01d4e7": "172.18.0.1/16", "lxdbr0": "10.9.0.1/24", "br-lan": "192.168.7.2/24"},
     [], {}, "192.168.7.2"),
    ({"apps": "172.20.0.1/16", "br0": "192.168.7.2/24"}, [],
     {"apps/brif/veth1": "", "br0/brif/eth0": "", "br0/brif/veth2": ""}, "192.168.7.2"),
    ({"docker0": "172.17.0.1/16"}, [], {}, "No network"),
    ({"lxcbr0": "192.168.7.2/24"}, [("lxcbr0", ROUTER)], {}, "192.168.7.2"),
    ({"eth0": "169.254.8.9/16 192.168.7.20/24"}, [], {}, "192.168.7.20"),
    ({"eth0": "192.168.1.99/24 192.168.7.20/24 192.168.7.3/24"}, [("eth0", ROUTER)], {},
     "192.168.7.20"),
    ({"eth0": "10.0.0.9/8", "eth0:1": "192.168.7.20/24"}, [("eth0", ROUTER)], {}, "192.168.7.20"),
    ({"eth0": "169.254.8.9/16"}, [], {}, "169.254.8.9"),
    ({"eth0": "169.254.8.9/16", "wlan0": "192.168.7.20/24"},
     [("eth0", "0.0.0.0", 0), ("wlan0", ROUTER, 600)], {}, "192.168.7.20"),
    ({"tun0": "10.8.0.2/24", "usb0": "10.55.0.1/24", "eth0": "192.168.7.20/24"},
     [("tun0", "10.8.0.1", 0), ("eth0", ROUTER, 0, "203.0.113.5/32")], {}, "192.168.7.20"),
    ({"office": "10.8.0.2/32", "eth0": "192.168.7.20/24"},
     [("office", "0.0.0.0", 50), ("eth0", ROUTER, 100)], {"office/type": "65534"}, "192.168.7.20"),
    ({"wwan0": "100.70.1.2/30", "eth0": "192.168.7.20/24"}, [("wwan0", "100.70.1.1")], {},
     "192.168.7.20"),
    ({"eth0": "169.254.8.9/16 2001:db8::bad 2001:db8::7"}, [], {}, "2001:db8::7"),
])
def test_the_address_is_the_one_on_the_lan(rig, daemon, links, routes, files, wanted):
    rig.machine.disconnect()
    rig.machine.write("proc/net/if_inet6", f"20010db8{0xbad:024x} 02 40 00 01 eth0\n")
    for name, addresses in links.items():
        rig.machine.connect(name, *addresses.split())
    for route in routes:
        rig.machine.route(*route)
    for path, text in files.items():
        rig.machine.write(f"sys/class/net/{path}", text)
    assert wanted in rig.once(daemon, "system").texts()


@pytest.mark.parametrize("zones, monitors, setting, wanted", [
    ({"AO-therm": 50000, "CPU-therm": 41000}, {}, "auto", "41°C"),
    ({"gpu-thermal": 50000, "bigcore0-thermal": 41000}, {}, "auto", "41°C"),
    ({"acpitz": 27800}, {"coretemp": {"temp2_input": 44000}}, "auto", "44°C"),
    ({}, {"k10temp": {"temp1_input": 71000, "temp1_label": "Tctl",
                      "temp2_input": 44000, "temp2_label": "Tdie"}}, "auto", "44°C"),
    ({}, {"cpu_thermal": {"temp1_input": 44000}}, "auto", "44°C"),
    ({"board": 47}, {}, "auto", "47°C"),
    ({"cpu-thermal": -274000, "cpu1-thermal": "", "soc-thermal": 39000}, {}, "auto", "39°C"),
    ({"battery": 30000, "iwlwifi_1": 35000}, {}, "auto", None),
    ({"AO-therm": 50000, "CPU-therm": 41000}, {}, "ao-therm", "50°C"),
    ({"cpu": 41000}, {"nct6775": {"temp1_input": 20000, "temp2_input": 33000,
                                  "temp2_label": "SYSTIN"}}, "SYSTIN", "33°C"),
    ({"cpu": 41000}, {"lm75": {"temp1_input": 21000}}, "/sys/class/hwmon/hwmon0/temp1_input",
     "21°C"),
    ({"cpu": 41000}, {}, "none", None),
])
def test_the_temperature_is_the_processors_or_the_chosen_one(rig, daemon, zones, monitors, setting,
                                                             wanted):
    shutil.rmtree(rig.machine.root / "sys/class/thermal")
    for number, (kind, reading) in enumerate(zones.items()):
        rig.machine.write(f"sys/class/thermal/thermal_zone{number}/type", f"{kind}\n")
        rig.machine.write(f"sys/class/thermal/thermal_zone{number}/temp", f"{reading}\n")
    for name, files in monitors.items():
        rig.machine.monitor(name, files)
    texts = rig.once(daemon, "system", f"sensor = {setting}").texts()
    assert [text for text in texts if "°" in text] == ([wanted] if wanted else [])


def test_a_sensor_that_cools_to_zero_keeps_its_unit(rig, daemon):
    _, tap = rig.watch(daemon, "pages = system")
    tap.shows("48°C")
    rig.machine.write("sys/class/thermal/thermal_zone0/temp", "47\n")
    tap.shows("0°C")


def test_a_missing_sensor_is_not_replaced_and_the_log_lists_the_others(rig, daemon):
    process, tap = rig.watch(daemon, "pages = system\nsensor = lm75")
    assert "48°C" not in tap.shows("raspberrypi")
    assert '"lm75"' in process.log() and "cpu-thermal" in process.log()


def test_drives_and_fans(rig, tall):
    rig.machine.mount("/dev/sda1", "/mnt/films", TB, 4 * TB)
    rig.machine.monitor("drivetemp", {"temp1_input": 38000, "device/block/sda/size": 1})
    rig.machine.monitor("nvme", {"temp1_input": 52850, "device/nvme0n1/size": 1})
    rig.machine.monitor("nct6775", {"fan1_input": 0, "fan2_input": 1250})
    process, tap = rig.watch(tall, "pages = system never")
    tap.shows("48°C", "1.0/4.0 TB")
    process.send_signal(signal.SIGUSR1)
    texts = tap.shows("1250 rpm")
    assert follows(texts, "38°C", "films", "53°C", "nvme0n1", "1250 rpm", "Fan 2")
    assert "0 rpm" not in texts


def test_a_zfs_pool_counts_each_of_its_datasets_once(rig, tall):
    rig.machine.mount("tank", "/tank", 0, TB, "zfs")
    rig.machine.mount("tank/media", "/tank/media", 2.5 * TB, 3.5 * TB, "zfs")
    rig.machine.mount("tank/media", "/export/media", 2.5 * TB, 3.5 * TB, "zfs")
    rig.machine.mount("tank/media@may", "/tank/media/.zfs/snapshot/may", TB, TB, "zfs")
    rig.machine.mount("tank/quota", "/srv/quota", 0.5 * TB, 0.6 * TB, "zfs")
    texts = rig.once(tall, "system").texts()
    assert follows(texts, "3.0/4.0 TB", "tank") and sum("TB" in text for text in texts) == 1
    texts = rig.once(tall, "system", "disks = /tank, /srv/quota").texts()
    assert follows(texts, "3.0/4.0 TB", "tank", "500/600 GB", "quota")


def test_a_pool_is_listed_and_memory_is_not(rig, tall):
    rig.machine.mount("/dev/zram1", "/var/log", 0.01 * GB, 0.05 * GB)
    rig.machine.mount("/dev/shm", "/run/shm", 0.01 * GB, 0.05 * GB, "tmpfs")
    rig.machine.mount("a:b", "/srv/pool", 5 * TB, 8 * TB, "fuse.mergerfs")
    texts = rig.once(tall, "system").texts()
    assert follows(texts, "5.0/8.0 TB", "pool") and not any("MB" in text for text in texts)


@pytest.mark.parametrize("folders, config, wanted", [
    (["/srv/dev-disk-by-uuid-0a1b2c3d-1111", "/srv/dev-disk-by-uuid-0a1b2c3d-2222"], "",
     ["sda1", "sdb1"]),
    (["/srv/dev-disk-by-label-Films", "/media/pi/0a1b2c3d-1111-2222-3333-444455556666"], "",
     ["Films", "sdb1"]),
    (["/mnt/a/data", "/mnt/b/data"], "", ["a/data", "b/data"]),
    (["/mnt/backup-drive-1", "/mnt/backup-drive-2"], "", ["backup-drive-1", "backup-drive-2"]),
    (["/mnt/a", "/mnt/b"], "disk-labels = Old films = /mnt/b/, SD=/", ["a", "Old films"]),
])
def test_labels_tell_disks_apart(rig, tall, folders, config, wanted):
    (rig.machine.root / "proc/meminfo").unlink()
    for device, folder in zip(["/dev/sda1", "/dev/sdb1"], folders):
        rig.machine.mount(device, folder, TB, 4 * TB)
    texts = rig.once(tall, "system", f"disks = {','.join(folders)}\n{config}").texts()
    assert [text for text in texts if text in wanted] == wanted


def test_a_named_disk_says_why_it_has_no_figure(rig, tall):
    rig.machine.write("mnt/away/usage", f"{GB} {2 * GB}")
    rig.machine.mount("nas:/data", "/mnt/data", GB, 4 * GB, "nfs")
    rig.machine.mount("/dev/sda1", "/mnt/bad", GB, 4 * GB)
    (rig.machine.root / "mnt/bad/usage").unlink()
    texts = rig.once(tall, "system", "disks = /mnt/away, /mnt/data/, /mnt/bad").texts()
    assert follows(texts, "Not mounted", "away", "1.0/4.0 GB", "data", "Can't read", "bad")


def test_a_hung_disk_holds_up_nothing_else_and_comes_back(rig, tall):
    rig.machine.mount("nas:/data", "/mnt/data", GB, 4 * GB, "nfs")
    rig.machine.hang("mnt/data/usage")
    process, tap = rig.watch(tall, "pages = system\ndisks = /, /mnt/data")
    tap.shows("Timed out", "data", "19/31 GB")
    rig.machine.work(80)
    tap.shows("80%", "Timed out")
    assert len(rig.children(process)) <= 2  # the one that is stuck, and perhaps one for "/"
    rig.machine.release("mnt/data/usage")
    tap.shows("1.0/4.0 GB")
    assert process.log().count("Timed out") == 1


def test_a_hung_file_holds_up_neither_the_other_pages_nor_the_end(rig, daemon):
    rig.machine.write("news", "Post is here")
    rig.machine.hang("news")
    process, tap = rig.watch(daemon, f"""pages = news never, system never
        page.news.file = {rig.machine.root}/news
        page.news.timeout = 0.2""")
    tap.shows("Timed out")
    process.send_signal(signal.SIGUSR1)
    tap.shows("raspberrypi")
    process.terminate()
    assert process.wait(PATIENCE) == 0
    wait_until(lambda: not daemon.ok({"cmd": "layers"})["layers"])
    rig.machine.release("news")


def test_nothing_is_cut_on_the_narrowest_canvas(rig, start_daemon):
    daemon = start_daemon("--panel", "ssd1306-128x32", "--rotate", "90")
    rig.machine.write("own", "Air\t21.5 °C\nbig: 1013 hPa\nbar: 3/8 Jobs\n")
    for page, wanted in [("system", {"37%", "48°C", "42%"}), ("network", {"192.168.1.42"}),
                         ("clock", set()), ("own", {"Air", "21.5", "1013", "3/8", "Jobs"})]:
        texts = rig.once(daemon, page, f"page.own.file = {rig.machine.root}/own").texts()
        assert wanted <= set(texts) and not any("…" in text for text in texts)
