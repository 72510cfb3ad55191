"""What a column holds, as far as its heading tells."""

import re
from typing import Any

from teachkit.data.reading.words import names_a_code, words

_LEVELS = {
    "municipality": r"\b(mun|munic\w*|(cod|cd|co|nm|nome)mun\w*|mun(res|pcn)|mn resi?|cidades?|city)\b",
    "microregion": r"\bmicro",
    "mesoregion": r"\bmeso",
    "state": r"\b(uf|estados?|states?|unidades? da federacao)\b",
}
_PERIOD = re.compile(r"\b(ano|year|mes|month|periodo|trimestre)\b")
_LABEL = re.compile(
    r"^(ano|year|mes|month|dia|day|periodo|trimestre|semana|week|data|date|exercicio|competencia)\b(?!.*\d)"
    r"|^(id|tp|cs|cd|sg|sq|dt) (?!\d)|^(dt|ano)(obito|nasc|not|base|ref|cad)|^sem (not|pri)$"
    r"|^(n|nu|nr|num|numero) (aih|ano|idade|zona|secao|turno|candidato|partido|votavel|notific|local|lote)"
    r"|^(id|fid|objectid|contador|sexo|sex|raca\w*|tipo|type|turno|zona|secao|ordem|rank\w*|posicao)$"
    r"|^(idade|idademae|age|x|y)$|\b(id|lat|latitude|lon|long|lng|longitude)$"
)
_RATIO = re.compile(
    r"\b(taxas?|tx\w*|rates?|(?<!ensino )(?<!nivel )medi[ao]s?(?! complex)|mean|average|avg|median\w*"
    r"|indices?|index|rdpc|pibpc"
    r"|idh\w*|hdi|gini|ideb|percent\w*|porcent\w*|perc|pct|propor\w*|prop|share|razao|ratio|densi\w*"
    r"|coef\w*|incidenc\w*|prevalenc\w*|letalidade|coberturas?|esperanca|expectativa|expectancy|nota|score"
    r"|temperatur\w*|altitude|elevation|preco|price|produtividade|yield|variacao|per ?capita|pc)\b"
    r"|\b(por|per) (\d|cem\b|mil\b|hab|km|hectare|ha\b)"
)
_AMOUNT = re.compile(
    r"\b(valor|val|vl|value|total|area|km2|ha|hectares|toneladas|tonnes|kg|pib|gdp|reais|receitas?"
    r"|despesas?|gastos?|custos?|costs?|producao|quantidade|qtd?|populacao|population|pop)\b"
)


def levels_named(heading: Any) -> list[str]:
    """Return the territorial levels that a heading speaks of, in its order."""
    found = {level: re.search(pattern, words(heading)) for level, pattern in _LEVELS.items()}
    return [level for _at, level in sorted((match.start(), level) for level, match in found.items() if match)]


def names_a_period(heading: Any) -> bool:
    return bool(_PERIOD.search(words(heading)))


def names_a_label(heading: Any) -> bool:
    """Tell numbers that describe a row and are no amount: years, codes, ages, coordinates."""
    return names_a_code(heading) or bool(_LABEL.search(words(heading)))


def names_a_ratio(heading: Any) -> bool:
    """Tell rates, means, shares and indices, whose sum means nothing."""
    text = str(heading).lower()
    return bool(_RATIO.search(words(text)) or re.search(r"[%‰]|/ ?(km|ha\b|hab|100|mil\b)", text))


def may_name_a_mean(heading: Any) -> bool:
    """Tell what is given as a mean more often than as a total, even in whole numbers."""
    return bool(
        re.search(r"\b(renda|rendimento|income|salarios?|wages?|mortalidade|chuva|rain\w*)\b", words(heading))
    )


def names_an_amount(heading: Any) -> bool:
    return "$" in str(heading) or bool(_AMOUNT.search(words(heading)))
