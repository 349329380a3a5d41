"""What a piece of work has to hand, in a thread of the API or in a child process."""

from dataclasses import dataclass, field

from service.children import Link
from service.logs import start_logging
from service.settings import Settings
from service.store.database import Database


@dataclass(frozen=True)
class Context:
    settings: Settings
    db: Database
    link: Link = field(default_factory=Link)


def child_context(settings: Settings, link: Link) -> Context:
    start_logging(settings.log_level)
    return Context(settings, Database(settings), link)
