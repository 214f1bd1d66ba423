"""Throwaway NATS identities: an operator, its accounts and their users, as signed JWTs."""

import base64
import binascii
import json
import subprocess

PREFIXES = {"operator": 14 << 3, "account": 0, "user": 20 << 3}
SEED_PREFIX = 18 << 3
UNLIMITED = dict.fromkeys(["subs", "data", "payload", "conn"], -1)
JETSTREAM = dict.fromkeys(["mem_storage", "disk_storage", "streams", "consumer"], -1)


def openssl(*arguments):
    return subprocess.run(["openssl", *arguments], check=True, capture_output=True).stdout


def nkey(raw):
    checksum = binascii.crc_hqx(raw, 0).to_bytes(2, "little")
    return base64.b32encode(raw + checksum).decode().rstrip("=")


def segment(raw):
    return base64.urlsafe_b64encode(raw).decode().rstrip("=")


class Identity:
    def __init__(self, folder, name, kind):
        self.kind, self.file = kind, folder / f"{name}.key"
        openssl("genpkey", "-algorithm", "ed25519", "-out", self.file)
        private, public = (openssl("pkey", "-in", self.file, "-outform", "DER", *part)[-32:]
                           for part in ([], ["-pubout"]))
        prefix = PREFIXES[kind]
        self.public = nkey(bytes([prefix]) + public)
        self.seed = nkey(bytes([SEED_PREFIX | prefix >> 5, (prefix & 31) << 3]) + private)

    def vouch(self, subject, **claims):
        """The JWT of `subject`, signed by this identity."""
        parts = [{"typ": "JWT", "alg": "ed25519-nkey"},
                 {"iss": self.public, "sub": subject.public,
                  "nats": {"type": subject.kind, "version": 2, **claims}}]
        text = self.file.with_suffix(".unsigned")
        text.write_text(".".join(segment(json.dumps(part).encode()) for part in parts))
        signature = openssl("pkeyutl", "-sign", "-rawin", "-inkey", self.file, "-in", text)
        return f"{text.read_text()}.{segment(signature)}"


def make(folder):
    """Returns a server's settings, and the credentials files of a user and of a stranger."""
    operator = Identity(folder, "operator", "operator")
    system, known, unknown = (Identity(folder, name, "account")
                              for name in ("system", "known", "unknown"))
    settings = f"""
        operator: {operator.vouch(operator)}
        system_account: {system.public}
        resolver: MEMORY
        resolver_preload {{
            {system.public}: {operator.vouch(system, limits=UNLIMITED)}
            {known.public}: {operator.vouch(known, limits=UNLIMITED | JETSTREAM)}
        }}"""
    files = [folder / "user.creds", folder / "stranger.creds"]
    for file, account in zip(files, (known, unknown)):
        user = Identity(folder, file.stem, "user")
        blocks = {"NATS USER JWT": account.vouch(user, **UNLIMITED), "USER NKEY SEED": user.seed}
        file.write_text("".join(f"-----BEGIN {title}-----\n{text}\n------END {title}------\n\n"
                                for title, text in blocks.items()))
    return settings, *files
