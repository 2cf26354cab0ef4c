"""Two network namespaces joined by a cable that can lose packets. They reach nothing else."""

import shutil
import subprocess
from contextlib import ExitStack

import pytest

from support.waiting import wait_until

# Shared memory would carry the messages past the cable.
ENVIRONMENT = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4"}
_ADDRESSES = ("192.0.2.1", "192.0.2.2")  # reserved for examples


class Host:
    """A namespace that lasts as long as its `cat` has an open input."""

    def __init__(self, stack):
        self._holder = stack.enter_context(
            subprocess.Popen(
                ["unshare", "-n", "sh", "-c", "echo; exec cat"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
            )
        )
        assert self._holder.stdout.readline()
        self.pid = self._holder.pid
        self.enter = ["nsenter", f"--net=/proc/{self.pid}/ns/net"]

    def run(self, command, text=None):
        words = [*self.enter, *command.split()]
        return subprocess.run(words, input=text, check=True, capture_output=True, text=True).stdout


class Cable(ExitStack):
    """`hosts` are its two ends."""

    def __enter__(self):
        super().__enter__()
        missing = [tool for tool in ("unshare", "nsenter", "ip", "nft") if not shutil.which(tool)]
        if missing:
            pytest.skip(f"{', '.join(missing)} not installed")
        if subprocess.run(["unshare", "-n", "true"], capture_output=True).returncode:
            pytest.skip("this user may not make network namespaces")
        self.hosts = near, far = Host(self), Host(self)
        near.run(f"ip link add cable type veth peer name cable netns {far.pid}")
        for host, address in zip(self.hosts, _ADDRESSES, strict=True):
            host.run(f"ip address add {address}/24 dev cable")
            host.run("ip link set lo up")
            host.run("ip link set cable up")
            host.run("ip route add 224.0.0.0/4 dev cable")
        for host in self.hosts:  # DDS passes over an interface that is not yet running
            wait_until(lambda host=host: "state UP" in host.run("ip link show cable"))
        return self

    def lose(self, percent):
        """Drop this share of the packets in each direction."""
        chance = "" if percent == 100 else f"numgen random mod 100 < {percent}"
        rules = f"""
            flush ruleset
            table ip faults {{
                chain input {{
                    type filter hook input priority 0
                    iifname cable {chance} counter drop
                }}
            }}
        """
        for host in self.hosts:
            host.run("nft -f -", rules)

    def dropped(self):
        """Packets lost since the latest `lose`."""
        listings = (host.run("nft list ruleset") for host in self.hosts)
        return sum(int(listing.split("packets")[1].split()[0]) for listing in listings)
