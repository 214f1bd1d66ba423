"""A network of TCP relays on loopback, in which any direction of any link can be cut."""

import contextlib
import socket
import threading


def _spawn(function, *args):
    threading.Thread(target=function, args=args, daemon=True).start()


def _reset(sockets):
    for one in sockets:
        with contextlib.suppress(OSError):
            one.shutdown(socket.SHUT_RDWR)


class Network:
    """A cut holds bytes back and tells neither end, as TCP does when packets are lost."""

    def __init__(self, rewrite=lambda data: data):
        self.rewrite = rewrite
        self.changed = threading.Condition()
        self.cuts = set()
        self.listeners = []
        self.connections = {}  # From a pair of sockets to the names of its ends.

    def relay(self, source, target, port):
        """The port through which the process `source` reaches `target`, which listens on `port`."""
        listener = socket.create_server(("127.0.0.1", 0))
        self.listeners.append(listener)
        _spawn(self._accept, listener, source, target, port)
        return listener.getsockname()[1]

    def cut(self, directions):
        """Each direction is a pair of names: the sender and the receiver."""
        with self.changed:
            self.cuts.update(directions)

    def heal(self, reset=False):
        """What was held back arrives late, or with `reset` is lost with its connection."""
        with self.changed:
            for sockets, ends in self.connections.items():
                if reset and {ends, ends[::-1]} & self.cuts:
                    _reset(sockets)
            self.cuts.clear()
            self.changed.notify_all()

    def close(self):
        with self.changed:
            _reset(self.listeners)
            self.cuts.update(self.connections.values())
        self.heal(reset=True)

    def _accept(self, listener, *link):
        with listener, contextlib.suppress(OSError):
            while True:
                _spawn(self._serve, listener.accept()[0], *link)

    def _serve(self, near, source, target, port):
        with near, contextlib.suppress(OSError), \
                socket.create_connection(("127.0.0.1", port)) as far:
            with self.changed:
                self.connections[near, far] = source, target
            back = threading.Thread(target=self._pump, args=(far, near, (target, source)),
                                    daemon=True)
            back.start()
            self._pump(near, far, (source, target))
            back.join()
            with self.changed:
                del self.connections[near, far]

    def _pump(self, sender, receiver, direction):
        with contextlib.suppress(OSError):
            receiver.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := sender.recv(1 << 16):
                self._await_open(direction)
                receiver.sendall(self.rewrite(data))
        self._await_open(direction)
        _reset([sender, receiver])

    def _await_open(self, direction):
        with self.changed:
            self.changed.wait_for(lambda: direction not in self.cuts)
