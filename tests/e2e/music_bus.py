"""A dbus-daemon on a socket of its own, and players on it: Debian's mpv, and mocked ones."""

import contextlib
import subprocess
import sys

import dbus

from conftest import PATIENCE, environment, wait_until

MPRIS, MPRIS_PATH = "org.mpris.MediaPlayer2", "/org/mpris/MediaPlayer2"
PLAYER = MPRIS + ".Player"
MOCK, OBJECTS = "org.freedesktop.DBus.Mock", "org.freedesktop.DBus.ObjectManager"


def table(entries):
    return dbus.Dictionary(entries, signature="sv")


class Bus:
    """`kind` is "system" or "session": which of the two it is to a dashboard in that folder."""

    def __init__(self, folder, kind):
        self.folder = folder
        own = environment(folder, {})
        self.address = own[f"DBUS_{kind.upper()}_BUS_ADDRESS"]
        self.env = {**own, "DBUS_SESSION_BUS_ADDRESS": self.address}
        self.client = None
        self._stack = contextlib.ExitStack()

    def start(self):
        settings = self.folder / "bus.conf"
        settings.write_text(
            f'<busconfig><listen>{self.address}</listen><policy context="default">'
            '<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>'
            "</policy></busconfig>")
        daemon = self.run("dbus-daemon", "--nofork", "--print-address", "--config-file", settings,
                          stdout=subprocess.PIPE)
        assert daemon.stdout.readline(), "dbus-daemon did not start"
        self.client = dbus.bus.BusConnection(self.address)
        self._stack.callback(self.client.close)
        return self

    def close(self):
        self._stack.close()

    def run(self, *command, stdout=subprocess.DEVNULL):
        process = self._stack.enter_context(subprocess.Popen(
            command, env=self.env, stdin=subprocess.DEVNULL, stdout=stdout,
            stderr=subprocess.DEVNULL))
        self._stack.callback(process.kill)
        return process

    def object(self, name, path):
        wait_until(lambda: self.client.name_has_owner(name))
        return self.client.get_object(name, path, introspect=False)

    def mpv(self, *arguments):
        return self.run("mpv", "--no-config", "--ao=null", "--no-video", "--ytdl=no",
                        "--script=/etc/mpv/scripts/mpris.so", *arguments)

    def tell_mpv(self, method, *arguments):
        self.object(MPRIS + ".mpv", MPRIS_PATH).get_dbus_method(method, PLAYER)(*arguments)

    def mock(self, name, path, interface, *flags):
        process = self.run(sys.executable, "-m", "dbusmock", "--session", *flags, name, path,
                           interface)
        self.object(name, path).Introspect(dbus_interface=dbus.INTROSPECTABLE_IFACE,
                                           timeout=PATIENCE)
        return process

    def update(self, name, path, interface, **properties):
        """Sets properties. A mock signals that, as a player does."""
        for key, value in properties.items():
            self.object(name, path).Set(interface, key, value, signature="ssv",
                                        dbus_interface=dbus.PROPERTIES_IFACE)

    def mock_mpris(self, player, **properties):
        process = self.mock(f"{MPRIS}.{player}", MPRIS_PATH, PLAYER)
        self.object(f"{MPRIS}.{player}", MPRIS_PATH).AddProperties(PLAYER, table(properties),
                                                                   dbus_interface=MOCK)
        self.update(f"{MPRIS}.{player}", MPRIS_PATH, PLAYER, **properties)
        return process
