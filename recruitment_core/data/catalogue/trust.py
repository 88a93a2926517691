"""HTTPS that trusts what the computer trusts, since an agency's proxy signs sites with the agency's own certificate."""

import ssl
from typing import Any

import requests
import truststore
from requests.adapters import HTTPAdapter


class _SystemTrust(HTTPAdapter):
    """requests adds its usual certificates to these, or those in REQUESTS_CA_BUNDLE."""

    def build_connection_pool_key_attributes(self, *given: Any, **named: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*given, **named)
        return host, {**pool, "ssl_context": truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)}


def session() -> requests.Session:
    made = requests.Session()
    made.mount("https://", _SystemTrust())
    return made


def certificate_fault(error: BaseException) -> str:
    """Why a certificate was refused, if that is what lies within this error."""
    if isinstance(error, ssl.SSLCertVerificationError):
        return (getattr(error, "verify_message", None) or str(error)).rstrip(".")
    within = (part for part in (error.__cause__, *error.args) if isinstance(part, BaseException))
    return next(filter(None, map(certificate_fault, within)), "")
