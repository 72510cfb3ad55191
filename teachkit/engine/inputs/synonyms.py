"""Arguments that answer to a second name, so that programs written for a release keep working."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from teachkit.language import TeachkitError, _

F = TypeVar("F", bound=Callable[..., Any])


def synonym(other: str, *, of: str) -> Callable[[F], F]:
    """Let the argument ``of`` be given by the keyword ``other`` too, but not by both.

    The signature gains ``other``, with the same default. The function's ``synonyms`` maps it to ``of``.
    """

    def decorate(function: F) -> F:
        signature = inspect.signature(function)
        meant = signature.parameters[of]

        @wraps(function)
        def call(*args: Any, **options: Any) -> Any:
            if other in options:
                value = options.pop(other)
                if of in signature.bind_partial(*args, **options).arguments:
                    raise TeachkitError(
                        _(
                            "{name} and {other} mean the same thing. Give only one of them.",
                            name=of,
                            other=other,
                        )
                    )
                options[of] = value
            return function(*args, **options)

        default = None if meant.default is meant.empty else meant.default
        added = meant.replace(name=other, kind=meant.KEYWORD_ONLY, default=default)
        vars(call).update(
            __signature__=signature.replace(parameters=[*signature.parameters.values(), added]),
            synonyms={**getattr(function, "synonyms", {}), other: of},
        )
        return cast(F, call)

    return decorate
