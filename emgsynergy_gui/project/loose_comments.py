"""Comments whose visit is not known. Only the user attaches one to a person."""

from dataclasses import replace

from .people import trials_by_visit, visit_of, visits_in_order, with_every_record, with_visit
from .study import LooseComment, Study


def with_comment_attached(study: Study, comment: LooseComment, subject: str, visit: str) -> Study:
    """Adds the loose comment to the visit's own."""
    text = "\n\n".join(filter(None, (visit_of(study, subject, visit).comments, comment.text)))
    return without_loose_comment(with_visit(study, subject, visit, comments=text), comment)


def without_loose_comment(study: Study, comment: LooseComment) -> Study:
    return replace(study, loose_comments=tuple(other for other in study.loose_comments if other != comment))


def with_format_1_comments(study: Study) -> Study:
    """Format 1 kept one comment for each subject's name. It goes to their latest visit, or stays loose."""
    study = with_every_record(study)
    for comment in study.loose_comments:
        own = trials_by_visit(study).get(subject := comment.written_under, {})
        visits = visits_in_order(study, subject)
        if visits := [name for name in visits if any(trial.included for trial in own[name])] or visits:
            study = with_comment_attached(study, comment, subject, visits[-1])
    return study
