"""What the run left out. Its warnings are under the verdict."""

from ..markup import MAX_ROWS, Block, bullets, rest_note
from ..results import Results


def build(results: Results) -> list[Block]:
    warnings = set(results.warnings)
    notes = [text for text in results.summary["notes"].texts() if text not in warnings]
    if not notes:
        return []
    return [bullets(notes[:MAX_ROWS]), *rest_note(len(notes), "notes", "summary.json")]
