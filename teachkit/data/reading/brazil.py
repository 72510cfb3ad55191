"""Brazil's territorial levels, built from the bundled municipal mesh."""

from functools import cache

import geopandas as gpd
import pandas as pd
import shapely

from teachkit.data.cases import LOADERS
from teachkit.data.reading.words import fold
from teachkit.language import Text, _

LEVELS = ("municipality", "microregion", "mesoregion", "state")
BOUNDS = (-74.5, -34.5, -28.5, 5.6)
STATES = {
    "11": ("RO", "Rondônia"), "12": ("AC", "Acre"), "13": ("AM", "Amazonas"), "14": ("RR", "Roraima"),
    "15": ("PA", "Pará"), "16": ("AP", "Amapá"), "17": ("TO", "Tocantins"), "21": ("MA", "Maranhão"),
    "22": ("PI", "Piauí"), "23": ("CE", "Ceará"), "24": ("RN", "Rio Grande do Norte"),
    "25": ("PB", "Paraíba"), "26": ("PE", "Pernambuco"), "27": ("AL", "Alagoas"), "28": ("SE", "Sergipe"),
    "29": ("BA", "Bahia"), "31": ("MG", "Minas Gerais"), "32": ("ES", "Espírito Santo"),
    "33": ("RJ", "Rio de Janeiro"), "35": ("SP", "São Paulo"), "41": ("PR", "Paraná"),
    "42": ("SC", "Santa Catarina"), "43": ("RS", "Rio Grande do Sul"), "50": ("MS", "Mato Grosso do Sul"),
    "51": ("MT", "Mato Grosso"), "52": ("GO", "Goiás"), "53": ("DF", "Distrito Federal"),
}  # fmt: skip
_STATE_CODES = {fold(name): code for code, names in STATES.items() for name in (code, *names)}
_FINER = {"35": "sao_paulo_municipalities", "31": "minas_gerais_municipalities"}
_CODE_COLUMNS = {"microregion": "micro_code", "mesoregion": "meso_code"}

# Municipalities renamed or respelt: tables and maps of different years use either name.
_OTHER_NAMES = {
    "14": "São Luiz=São Luiz do Anauá",
    "15": "Eldorado dos Carajás=Eldorado do Carajás;Santa Isabel do Pará=Santa Izabel do Pará",
    "17": "Fortaleza do Tabocão=Tabocão;São Valério da Natividade=São Valério;"
    "Couto de Magalhães=Couto Magalhães",
    "23": "Itapagé=Itapajé",
    "24": "Augusto Severo=Campo Grande;Presidente Juscelino=Serra Caiada;Açu=Assú;Arês=Arez;"
    "Januário Cicco=Boa Saúde",
    "25": "Santarém=Joca Claudino;Seridó=São Vicente do Seridó;Campo de Santana=Tacima",
    "26": "Belém de São Francisco=Belém do São Francisco;Iguaraci=Iguaracy;Lagoa do Itaenga=Lagoa de Itaenga",
    "28": "Amparo de São Francisco=Amparo do São Francisco;Gracho Cardoso=Graccho Cardoso",
    "29": "Muquém de São Francisco=Muquém do São Francisco;Santa Teresinha=Santa Terezinha",
    "31": "Brasópolis=Brazópolis;Dona Eusébia=Dona Euzébia;São Thomé das Letras=São Tomé das Letras;"
    "Barão de Monte Alto=Barão do Monte Alto",
    "33": "Parati=Paraty;Trajano de Morais=Trajano de Moraes",
    "35": "Embu=Embu das Artes;Florínia=Florínea;Moji Mirim=Mogi Mirim;Moji das Cruzes=Mogi das Cruzes;"
    "São Luís do Paraitinga=São Luiz do Paraitinga",
    "51": "Poxoréo=Poxoréu;Santo Antônio do Leverger=Santo Antônio de Leverger",
}
OTHER_NAME = {
    (state, fold(one)): fold(other)
    for state, pairs in _OTHER_NAMES.items()
    for pair in pairs.split(";")
    for one, other in (pair.split("="), pair.split("=")[::-1])
}
# Municipalities installed after the mesh was drawn, each with the one in whose regions it lies.
NEWER = {
    "1504752": ("Mojuí dos Campos", "1506807"),
    "2206720": ("Nazária", "2211001"),
    "4212650": ("Pescaria Brava", "4209409"),
    "4220000": ("Balneário Rincão", "4207007"),
    "4314548": ("Pinto Bandeira", "4302105"),
    "5006275": ("Paraíso das Águas", "5003256"),
    "5101837": ("Boa Esperança do Norte", "5106240"),
}
# In the order of their codes. Those of São Paulo and Minas Gerais come with their meshes.
_MESOREGIONS = {
    "11": "Madeira-Guaporé;Leste Rondoniense",
    "12": "Vale do Juruá;Vale do Acre",
    "13": "Norte Amazonense;Sudoeste Amazonense;Centro Amazonense;Sul Amazonense",
    "14": "Norte de Roraima;Sul de Roraima",
    "15": "Baixo Amazonas;Marajó;Metropolitana de Belém;Nordeste Paraense;Sudoeste Paraense;Sudeste Paraense",
    "16": "Norte do Amapá;Sul do Amapá",
    "17": "Ocidental do Tocantins;Oriental do Tocantins",
    "21": "Norte Maranhense;Oeste Maranhense;Centro Maranhense;Leste Maranhense;Sul Maranhense",
    "22": "Norte Piauiense;Centro-Norte Piauiense;Sudoeste Piauiense;Sudeste Piauiense",
    "23": "Noroeste Cearense;Norte Cearense;Metropolitana de Fortaleza;Sertões Cearenses;Jaguaribe;"
    "Centro-Sul Cearense;Sul Cearense",
    "24": "Oeste Potiguar;Central Potiguar;Agreste Potiguar;Leste Potiguar",
    "25": "Sertão Paraibano;Borborema;Agreste Paraibano;Mata Paraibana",
    "26": "Sertão Pernambucano;São Francisco Pernambucano;Agreste Pernambucano;Mata Pernambucana;"
    "Metropolitana de Recife",
    "27": "Sertão Alagoano;Agreste Alagoano;Leste Alagoano",
    "28": "Sertão Sergipano;Agreste Sergipano;Leste Sergipano",
    "29": "Extremo Oeste Baiano;Vale São-Franciscano da Bahia;Centro Norte Baiano;Nordeste Baiano;"
    "Metropolitana de Salvador;Centro Sul Baiano;Sul Baiano",
    "32": "Noroeste Espírito-santense;Litoral Norte Espírito-santense;Central Espírito-santense;"
    "Sul Espírito-santense",
    "33": "Noroeste Fluminense;Norte Fluminense;Centro Fluminense;Baixadas;Sul Fluminense;"
    "Metropolitana do Rio de Janeiro",
    "41": "Noroeste Paranaense;Centro Ocidental Paranaense;Norte Central Paranaense;"
    "Norte Pioneiro Paranaense;Centro Oriental Paranaense;Oeste Paranaense;Sudoeste Paranaense;"
    "Centro-Sul Paranaense;Sudeste Paranaense;Metropolitana de Curitiba",
    "42": "Oeste Catarinense;Norte Catarinense;Serrana;Vale do Itajaí;Grande Florianópolis;Sul Catarinense",
    "43": "Noroeste Rio-grandense;Nordeste Rio-grandense;Centro Ocidental Rio-grandense;"
    "Centro Oriental Rio-grandense;Metropolitana de Porto Alegre;Sudoeste Rio-grandense;"
    "Sudeste Rio-grandense",
    "50": "Pantanais Sul Mato-grossense;Centro Norte de Mato Grosso do Sul;Leste de Mato Grosso do Sul;"
    "Sudoeste de Mato Grosso do Sul",
    "51": "Norte Mato-grossense;Nordeste Mato-grossense;Sudoeste Mato-grossense;Centro-Sul Mato-grossense;"
    "Sudeste Mato-grossense",
    "52": "Noroeste Goiano;Norte Goiano;Centro Goiano;Leste Goiano;Sul Goiano",
    "53": "Distrito Federal",
}


def level_name(level: str) -> Text:
    return {
        "municipality": _("municipalities"),
        "microregion": _("microregions"),
        "mesoregion": _("mesoregions"),
        "state": _("states"),
    }[level]


def state_code(text: object) -> str:
    """Return "35" for "SP", "São Paulo" or 35, and "" for what is no state."""
    return _STATE_CODES.get(fold(text), "")


def within_brazil(bounds: tuple[float, ...]) -> bool:
    return bool(shapely.box(*BOUNDS).covers(shapely.MultiPoint([bounds[:2], bounds[2:]])))


@cache
def _municipalities(state: str = "") -> gpd.GeoDataFrame:
    return LOADERS[_FINER.get(state, "brazil_municipalities")]()


def _codes(table: pd.DataFrame, level: str) -> pd.Series:
    return table["code"].str[:2] if level == "state" else table[_CODE_COLUMNS.get(level, "code")]


@cache
def names(level: str) -> dict[str, str]:
    """Return every area's name by its code. Microregions have names in São Paulo and Minas Gerais only."""
    table = _municipalities()
    if level == "municipality":
        return dict(zip(table["code"], table["name"], strict=True))
    if level == "state":
        return {code: name for code, (_uf, name) in STATES.items()}
    known = dict.fromkeys(sorted(_codes(table, level)), "")
    for table in map(_municipalities, _FINER):
        known.update(
            zip(_codes(table, level), table[_CODE_COLUMNS[level].replace("code", "name")], strict=True)
        )
    if level == "mesoregion":
        for state, listed in _MESOREGIONS.items():
            known.update({f"{state}{n:02}": name for n, name in enumerate(listed.split(";"), 1)})
    return known


def gazetteer() -> dict[str, dict[str, str]]:
    return {level: names(level) for level in LEVELS}


def region_of(code: str, level: str) -> str:
    """Return the code of the larger area in which an area lies, or "" if that is not known."""
    return code[:2] if level == "state" else _regions(level).get(code[:6], "")


@cache
def _regions(level: str) -> dict[str, str]:
    table = _municipalities()
    regions = dict(zip(table["code"].str[:6], _codes(table, level), strict=True))
    regions |= {code[:6]: regions[parent[:6]] for code, (_name, parent) in NEWER.items()}
    return regions | dict(zip(table["micro_code"], _codes(table, level), strict=True))


@cache
def towns(level: str) -> dict[str, list[str]]:
    """Return the names of each region's municipalities, the most populous first."""
    table = _municipalities().sort_values("population", ascending=False)
    return table["name"].groupby(_codes(table, level)).agg(list).to_dict()


@cache
def inhabitants() -> dict[str, int]:
    """Return each state's population, roughly."""
    table = _municipalities()
    return table["population"].groupby(_codes(table, "state")).sum().to_dict()


def mesh(level: str, states: set[str]) -> gpd.GeoDataFrame:
    """Return the areas of some states, with the finer outlines where the bundle has them."""
    only = min(states) if len(states) == 1 and states <= set(_FINER) else ""
    table = _municipalities(only)
    table = table[table["code"].str[:2].isin(states)]
    if level != "municipality":
        parts = table[["area_km2", "geometry"]].assign(code=_codes(table, level))
        table = parts.dissolve("code", aggfunc="sum", method="coverage").reset_index()
        table["name"] = [names(level)[code] or code for code in table["code"]]
    table = table.assign(uf=[STATES[code[:2]][0] for code in table["code"]])
    return table[["code", "name", "uf", "area_km2", "geometry"]].sort_values("code").reset_index(drop=True)
