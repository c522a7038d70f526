"""Turns the failures of Neo4j and its driver into errors that keep the server's reason, and say what to do."""

import ssl

from ...base.errors import StoreError

_READ_ONLY_CODES = ("ReadOnly", "Security.Forbidden")


class Unreachable(StoreError):
    """The server or its database does not answer, or the connection was lost."""


class ServerFault(StoreError):
    """The server itself failed, as when its disk is full. It may then refuse all work until it is restarted."""


class WrongPassword(StoreError):
    """The server refused the user name or the password."""


class ReadOnly(StoreError):
    """The database takes no writes, or none from this user."""

    def __init__(self, uri: str, reason: str) -> None:
        super().__init__(
            f"Neo4j at {uri} refused to write: {reason}. Use a database and a user that may write, "
            "or leave this command to whoever loads the graph."
        )


def server_failure(uri: str, database: str | None, code: str, message: str | None) -> StoreError:
    """The error for a failure that the server reported with this status code."""
    cause = first_line(message).rstrip(".")
    if "DatabaseNotFound" in code:
        return StoreError(f"{uri} has no database {database!r}. Check NEO4J_DATABASE.")
    if "AuthenticationRateLimit" in code:
        return StoreError(f"{uri} refused too many passwords. Check NEO4J_PASSWORD, and wait a little.")
    if "CredentialsExpired" in code:
        return StoreError(
            f"The password for {uri} has expired, or was never changed from the first. "
            "Change it in Neo4j Browser or cypher-shell, and put the new one in NEO4J_PASSWORD."
        )
    if any(part in code for part in _READ_ONLY_CODES):
        return ReadOnly(uri, cause)
    if "Memory" in code:
        advice = "Give it more heap"
    elif "ClientError" in code:
        advice = "Check its settings and this user's rights"
    else:
        advice = "Check its log and its disk's room, and restart it"
    explanation = f"Neo4j at {uri} failed: {cause}. {advice}; then run the command again."
    if "DatabaseUnavailable" in code:
        return Unreachable(explanation)
    if "DatabaseError" in code:
        return ServerFault(explanation)
    return StoreError(explanation)


def connection_failure(uri: str, error: BaseException) -> StoreError:
    """The error for a first connection that could not be made."""
    refusal = _encryption_error_in(error)
    if isinstance(refusal, ssl.SSLCertVerificationError):
        return StoreError(
            f"The certificate of {uri} is not trusted ({refusal.verify_message}). Set SSL_CERT_FILE to that of its "
            "authority. To take any certificate, write +ssc for +s in NEO4J_URI."
        )
    if refusal is not None:
        return Unreachable(
            f"Cannot encrypt the connection to {uri} ({refusal.reason}). If the server has no TLS, "
            "leave +s or +ssc out of NEO4J_URI."
        )
    return Unreachable(f"Cannot reach Neo4j at {uri}. Check that it runs, and check NEO4J_URI.")


def first_line(message: str | None) -> str:
    """As much of a server's message as fits into one of ours."""
    return (message or "no reason given").strip().partition("\n")[0][:400]


def _encryption_error_in(error: BaseException | None) -> ssl.SSLError | None:
    """The failure of TLS among the causes of an error. The driver groups those of several addresses."""
    if error is None or isinstance(error, ssl.SSLError):
        return error
    causes = error.exceptions if isinstance(error, BaseExceptionGroup) else [error.__cause__ or error.__context__]
    return next(filter(None, map(_encryption_error_in, causes)), None)
