"""A Hypothesis strategy for files that are nearly right."""

from hypothesis import strategies as st

_PIECES = [
    *(bytes([byte]) for byte in b"\x00\t\n\r \"#&'*,-:;[]{}\xe4\xff"),
    *(b"nan", b".inf", b"-1", b"1e999", b"null", b"<<: ", b"!!set ", b"../", b"[]", b"{}", b"0"),
]


@st.composite
def damaged(draw, original):
    data = bytearray(original)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 6))] = draw(
            st.sampled_from(_PIECES) | st.binary(max_size=3)
        )
    return bytes(data)
