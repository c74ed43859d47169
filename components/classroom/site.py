"""The dashboard's address, as this browser reached it. No other host is ever asked for it."""

import ipaddress
from urllib.parse import urljoin, urlsplit

import streamlit as st


def site() -> str:
    """It ends in a slash, after any base path."""
    address = (st.context.url or "").rstrip("/")
    if not address:
        return ""
    return f"{address}/" if st.session_state.get("page") == "" else urljoin(address, ".")


def only_here(address: str) -> bool:
    """Whether an address leads every computer to itself.

    >>> only_here("http://0.0.0.0:8501/"), only_here("http://192.168.1.20:8501/")
    (True, False)
    """
    host = urlsplit(address).hostname or ""
    try:
        found = ipaddress.ip_address(host)
    except ValueError:
        return f".{host}".endswith(".localhost")
    return found.is_loopback or found.is_unspecified


def warn_if_only_here(then: str) -> None:
    if only_here(site()):
        st.warning(
            "This address works only on this computer. For a class, start with `shelflab --host 0.0.0.0`, "
            f"open Shelflab by the address in this computer's network settings, and {then} there."
        )
