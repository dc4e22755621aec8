"""The two ways in which a certificate fails."""


class MalformedError(Exception):
    """The data are no certificate of a known version."""


class RefusedError(Exception):
    """The certificate does not prove its claim. The claim may still be true."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise RefusedError(otherwise)
