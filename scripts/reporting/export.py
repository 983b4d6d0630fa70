"""A figure as SVG and as PDF, the same bytes every time."""

import io
import warnings

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text

from .lettering import has_glyph
from .text import escaped


def to_svg(figure: Figure) -> bytes:
    output = io.BytesIO()
    with warnings.catch_warnings():
        # The text stays text, and the viewer finds a font for it.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(output, format="svg", metadata={"Date": None})
    return output.getvalue()


def _spelled(text: str) -> str:
    return "".join(c if c == "\n" or has_glyph(c) else escaped(c) for c in text)


def to_pdf(figure: Figure) -> bytes:
    """A PDF holds its font, so letters which that lacks are rewritten in the figure: `\\u6771`."""
    lacking = [text for text in figure.findobj(Text)
               if _spelled(text.get_text()) != text.get_text()]
    # Drawing renews the text of a tick from its axis.
    for axis in figure.findobj(Axis) if lacking else []:
        names = [label.get_text() for label in axis.get_ticklabels()]
        if (spelled := list(map(_spelled, names))) != names:
            axis.set_ticklabels(spelled)
    for text in lacking:
        text.set_text(_spelled(text.get_text()))
    output = io.BytesIO()
    figure.savefig(output, format="pdf", metadata={"CreationDate": None},
                   bbox_inches="tight" if lacking else None)
    return output.getvalue()
