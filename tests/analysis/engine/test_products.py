"""The product library, and the names under which registers list its products."""

from typing import get_args

import pytest

from apps.analysis.engine.assess.inputs import Product
from apps.analysis.engine.assess.ledger import Ledger
from apps.analysis.engine.assess.product import specific_gravity
from apps.analysis.engine.products.library import EntryId, entries
from apps.analysis.engine.products.names import find_entry

NAMES = {
    "petrol": "Petrol (gasoline)|Benzina senza piombo|Essence|SP95-E10|Benzina 95|Unleaded 98",
    "naphtha": "Naphtha|Virgin nafta|Naphta",
    "jet": "Jet A1|JET-A1|JetA1|Carboturbo (Jet A-1)|Carburéacteur|Kerosene Jet A-1|Jet fuel",
    "kerosene": "Kerosine|Cherosene|Kérosène|Pétrole lampant",
    "diesel": "Gasolio|Gasolio BTZ|Gasolio per autotrazione|ULSD|Gazole B7|GNR|Diesel 10ppm|HVO",
    "heating_oil": "Heating oil|Gasolio da riscaldamento|Fioul domestique|Gas oil|No. 2 fuel oil"
    "|Marine diesel oil|Gasolio con 7% biodiesel",
    "biodiesel": "Biodiesel (FAME)|Bio-diesel|EMAG|Fatty acid methyl ester|Biodiesel (EMAG)",
    "crude": "Greggio|Crude oil|Pétrole brut|Petrolio greggio|Sour crude",
    "light_crude": "Light crude oil|Greggio leggero|Pétrole brut léger",
    "heavy_crude": "Heavy crude oil|Greggio pesante|Pétrole brut lourd",
    "heavy_fuel_oil": "Olio combustibile BTZ|Olio comb. denso|O.C. ATZ|Fioul lourd|HFO 380|VLSFO"
    "|Heavy fuel oil|Vacuum gas oil",
    "bitumen": "Bitume 50/70|Asphalt",
    "lube_oil": "Lubricating oil|Olio lubrificante|Huile lubrifiante|Base oil SN150",
    "slops": "Slop|Slops|Acque oleose|Sour water|Eaux huileuses",
    "ethanol": "Etanolo|Éthanol|Bioethanol|E85",
    "methanol": "Metanolo|Méthanol",
    "mtbe": "MTBE",
    "toluene": "Toluène",
    "xylene": "Xilene|p-Xylene",
    "benzene": "Benzène",
    "caustic_soda_50": "Caustic soda 50 %|Soda caustica al 50 %|Soude caustique à 50 %|NaOH",
    "sulphuric_acid_98": "Sulfuric acid|Acido solforico al 98 %|Acide sulfurique à 98 %|H2SO4 96%",
    "other_acid": "Acido cloridrico|Hydrochloric acid 33%|Acide phosphorique",
    "fire_water": "Acqua antincendio|Eau incendie|Fire water (raw)|Firewater|Water|Acqua di mare"
    "|Acqua non trattata",
    "treated_water": "Acqua demi|Eau potable|Treated fire water|Acqua antincendio trattata",
    "brine": "Salamoia|Saumure",
    "vegetable_oil": "Olio vegetale|Huile végétale|Crude palm oil|Olio di palma grezzo",
    "uan": "UAN 32|Liquid fertiliser (UAN)|Fertilizzante liquido|Solution azotée",
    None: "Nafta|Nafta pesante|Pétrole|Petrolio|Olio||Benzina/Gasolio|Acqua ragia|Crude glycerine"
    "|Diesel exhaust fluid|Fatty acids|Chloro benzene|Eau de Javel|Schiumogeno antincendio|P-17",
}


def test_the_table_has_each_entry_once():
    assert set(entries()) == set(get_args(EntryId)) == NAMES.keys() - {None}


@pytest.mark.parametrize("entry", NAMES)
def test_a_product_is_found_by_its_words(entry):
    names = NAMES[entry].split("|")
    found = {name: getattr(find_entry(name), "id", None) for name in names}
    assert found == dict.fromkeys(names, entry)


@pytest.mark.parametrize(
    ("product", "gravity"),
    [
        # The tops of the library's ranges.
        ({"name": "Diesel", "fluid": "light_diesel"}, 0.845),
        ({"name": "G agr", "fluid": "light_diesel"}, 0.9),
        ({"name": "Diesel", "fluid": "heavy_fuel_oil"}, 1.06),
        ({"name": "Greggio"}, 1.0),
        ({"name": "Benzina / gasolio"}, 0.845),
        ({"name": "Acido solforico"}, 1.845),
        ({"name": "Acido nitrico", "fluid": "gasoline"}, 1.845),
        ({"name": "Soda"}, 1.54),
        ({"name": "Salamoia"}, 1.21),
        ({"name": "Melassa"}, 1.54),
        ({"name": "Ethylene glycol"}, 1.33),
        ({"name": "P-17"}, 1.0),
        ({"name": "P-17", "library_entry": "brine"}, 1.21),
        ({"name": "Benzina", "library_entry": "other"}, 1.0),
        ({"name": "Diesel", "density_kg_m3": 845, "density_assumed": True}, 0.845),
    ],
)
def test_a_missing_density_errs_on_the_heavy_side(product, gravity):
    ledger = Ledger()
    assert specific_gravity(Product(**product), ledger) == pytest.approx(gravity)
    assert ledger.sources["Specific gravity"].status == "assumed"


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("sulphuric_acid_98", "Schwefelsäure 96 %|Schwefelsaeure|Ácido sulfúrico"),
        ("other_acid", "Salzsäure|Phosphorsäure 75%|Ácido clorhídrico|Muriatic acid"),
        ("caustic_soda_50", "Natronlauge 50%|Sosa cáustica"),
        ("diesel", "Dieselkraftstoff|DK|Gasóleo A"),
        ("heating_oil", "HEL|Heizöl EL|Gasóleo C|#2 Oil|No. 2 Fuel Oil"),
        ("heavy_fuel_oil", "Heizöl schwer|Heizöl S|Fuelóleo|#6 Oil|No. 6 Fuel Oil"),
        ("petrol", "Ottokraftstoff|Superbenzin|Super Plus|Gasolina 95"),
        ("crude", "Rohöl|Petróleo crudo"),
        ("fire_water", "Löschwasser|Agua contra incendios|Agua no tratada"),
        ("treated_water", "VE-Wasser|Agua desmineralizada|DI water"),
        ("slops", "Altöl|Abwasser|Aguas oleosas|Transmix"),
        (None, "Heizöl|Fettsäure|Testbenzin|Kalilauge"),
    ],
)
def test_german_spanish_and_american_names(kind, names):
    for name in names.split("|"):
        assert getattr(find_entry(name), "id", None) == kind, name
