"""Registers as operators word them. All of them are made up, and the right values are read off
their cells by hand: 1 in is 25.4 mm, 1 ft 0.3048 m and 1 bbl 0.158987294928 m³."""

import io
from datetime import date

import pytest
from django.core.files.base import ContentFile
from openpyxl import Workbook

from apps.inspections.readers import Question, ReadError
from apps.inspections.readers.register.cells.choices import meaning_in
from apps.inspections.readers.register.fields import register_fields
from apps.inspections.readers.register.headers.meaning import meaning_of
from apps.tanks.models import TankDefaults
from tests.inspections.readers.helpers import read, warned
from tests.reference import sample_path


def workbook(**sheets):
    """Each sheet is lines of cells parted by semicolons."""
    book = Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.strip("\n").split("\n"):
            sheet.append([cell or None for cell in line.split(";")])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def test_the_legacy_register_comes_in_whole(load, site):
    content = sample_path("reports/legacy-register.xlsx").read_bytes()
    assert load(content) == {}
    tank = site.tanks.get(tag="RA-102")
    assert (tank.functional_location, tank.product.density_kg_m3) == ("IT-RA-TK-102", 840)
    assert (tank.pad, tank.hard_foundation, tank.release_barrier) == ("oil_sand", False, True)
    assert (tank.lining, tank.lining_applied_on) == ("thin", date(2021, 1, 1))
    assert {course.material for course in tank.components.filter(kind="course")} == {"Fe 42"}
    bitumen = site.tanks.filter(product__name="Bitume").first()
    assert (bitumen.insulation, bitumen.steam_coil, bitumen.temperature_c) == ("other", True, 160)
    assert not bitumen.product.density_assumed
    assert load.plan(content).counts() == {"new": 0, "changed": 0, "same": 30}


US_TERMINAL = """
Bayou Terminal - AST Inventory
Rev. 7

Tank;;;Dimensions;;;;;Shell thickness (in);;;Bottom;;;;API 653 inspections;;;
Tank #;Service;Yr Blt;Dia.;Ht.;Safe Fill;Shell Cap. (bbls);Roof;Crs 1;Crs 2;Crs 3;Nom. Thk.;Min. Meas. Thk.;Lining;RPB?;Last Int.;Last Ext.;Last UT;Next Int. Due;Shell Mat'l;Op. Temp;API Gravity;Foundation;CP;Remarks
101;ULSD;1978;120';48'-0";45'-9";96,690;Cone;5/8;1/2;0.3125;1/4;0.182;FRP;Y;6/14/2016;3/2/2023;3/2/2023;6/14/31;ASTM A283 Gr. C;70;35;Concrete ringwall w/ sand pad;No;Heel of 2 ft
102;RBOB;2019;60';40';37' 6";20,140;IFR;0.375;0.25;0.25;5/16;;None;N;Never;N/A;-;2029;A36;amb;;Concrete slab;None;
;;;;;Total;116,830
"""  # noqa: E501


def test_a_us_terminal():
    register = read("register", workbook(ASTs=US_TERMINAL))
    first, second = register.rows
    assert register.unknown_columns == ()
    assert (first.tag, first.built_on, first.roof_type) == ("101", date(1978, 1, 1), "fixed")
    assert (first.diameter_m, first.height_m, first.fill_height_m) == (36.576, 14.6304, 13.9446)
    assert first.capacity_m3 == pytest.approx(15372.48, abs=0.01)
    shell = {"course_1": 15.875, "course_2": 12.7, "course_3": 7.9375}
    assert (first.nominal_mm, first.least_mm) == ({**shell, "floor": 6.35}, {"floor": 4.6228})
    assert first.last_inspected_on["external_thickness"] == date(2023, 3, 2)
    assert first.specific_gravity == 0.8498  # 141.5 / (131.5 + 35)
    assert first.values["courses"] == {"material": "A 283-C"}
    tank = first.values["tank"]
    assert (tank["lining"], tank["pad"]) == ("reinforced", "construction_sand")
    assert (tank["hard_foundation"], tank["temperature_c"]) == (False, pytest.approx(21.1111111))
    assert [row.due_on["internal"] for row in register.rows] == [
        date(2031, 6, 14),
        date(2029, 12, 31),
    ]
    assert (second.last_inspected_on, second.values["tank"]["hard_foundation"]) == ({}, True)
    assert (first.remarks, second.remarks) == (("Heel of 2 ft",), ("Op. Temp: amb",))


FRENCH_DEPOT = """
Dépôt du Canal - État des réservoirs
N° bac;Désignation;Produit stocké;Mise en service;Ø;Hauteur robe;Volume nominal;Type de toit;Nuance acier;Calorifuge;Revêtement interne;Assise;Nature du sol;Prof. nappe;Masse volumique;Ép. nominale fond;Ép. nominale 1ère virole;Ép. mini mesurée fond;Dernière visite hors exploitation;Dernière visite externe;Prochaine décennale;Cuvette;Observations
;;;;m;m;m³;;;;;;;m;kg/m³;mm;mm;mm
R11;Bac gazole nord;Gazole;1971;24,00;14,4;6 510;Toit fixe conique;S235JR;non;époxy;sable bitumé;limon;3,5;845;8;12,5;6,2;mars 2017;14/09/2022;2027;C1;RAS
R12;Bac fioul;FOD;vers 1965;16;12;2 400;Toit fixe + écran flottant;inox 316L;laine de roche;sans;radier béton;sable;3,5;;6,5;9;;jamais;14/09/2022;;C1;
"""  # noqa: E501
FRENCH_HISTORY = """
Bac;Date de visite;Type de visite;Efficacité;Fond (mm);Virole 1 (mm);Organisme;Commentaires
R11;22/05/2007;Hors exploitation;B;7,1;12,2;Contrôle A;fond sablé
R11;14/09/2022;Mesures d'épaisseur;;;11,9;;
"""


def test_a_french_depot_with_its_history():
    register = read("register", workbook(Bacs=FRENCH_DEPOT, Visites=FRENCH_HISTORY))
    first, second = register.rows
    assert register.unknown_columns == ("Cuvette",)
    assert (first.diameter_m, first.height_m, first.capacity_m3) == (24, 14.4, 6510)
    assert (first.specific_gravity, first.soil, first.roof_type) == (0.845, "silt", "fixed")
    assert (first.nominal_mm, first.least_mm) == ({"floor": 8, "course_1": 12.5}, {"floor": 6.2})
    assert first.last_inspected_on == {
        "internal": date(2017, 3, 1),
        "external_visual": date(2022, 9, 14),
    }
    assert first.due_on == {"internal": date(2027, 12, 31)}
    assert (
        first.values["tank"].items()
        >= {
            "name": "Bac gazole nord",
            "pad": "oil_sand",
            "lining": "thin",
            "groundwater_depth_m": 3.5,
        }.items()
    )
    inside, outside = first.history
    assert (inside.kind, inside.least_mm) == ("internal", {"floor": 7.1, "course_1": 12.2})
    assert (inside.values["effectiveness"], inside.remarks) == ("B", ("fond sablé",))
    assert (outside.kind, outside.inspected_on) == ("external_thickness", date(2022, 9, 14))
    assert (second.built_on, second.roof_type, second.soil) == (
        date(1965, 1, 1),
        "internal_floating",
        "coarse_sand",
    )
    assert (
        second.values["tank"].items()
        >= {"steel": "stainless_316", "insulation": "other", "pad": "continuous_concrete"}.items()
    )
    assert set(second.remarks) == {"Mise en service: vers 1965", "Nature du sol: sable"}


GERMAN_FARM = """Tanklager Süd;;;;
Behälter-Nr.;Lagergut;Baujahr;Durchm. [m];Mantelhöhe [m];max. Füllhöhe [m];Nennvolumen [m³];Dachart;Werkstoff;Doppelboden;Innenbeschichtung;Isolierung;Betriebstemp. [°C];Bodenblechdicke [mm];Wanddicke Schuss 1 [mm];Wanddicke Schuss 2 [mm];Restwanddicke Boden [mm];Mindestwanddicke Boden [mm];letzte innere Prüfung;letzte Wanddickenmessung;nächste innere Prüfung;Techn. Platz;KKS;Bemerkungen
B 01;Heizöl EL;1974;20,0;16,0;15,2;5.000;Festdach;S235JR;ja;Epoxidharz;keine;15;6,5;11;9;5,4;2,5;17.04.2018;03.05.2023;04/2028;DE-TL-01;nein;
B 02;Ottokraftstoff;1988;30,0;14,0;13,1;9.900;Schwimmdach;RSt 37-2;nein;ohne;Mineralwolle;10-25;7;14;12;;2,5;noch nie;k.A.;;DE-TL-02;ja;Boden 2020 geprüft?
"""  # noqa: E501


def test_a_german_tank_farm():
    register = read("register", GERMAN_FARM.encode("cp1252"))
    first, second = register.rows
    assert register.unknown_columns == ()
    assert (first.tag, first.fill_height_m, first.capacity_m3) == ("B 01", 15.2, 5000)
    assert first.nominal_mm == {"floor": 6.5, "course_1": 11, "course_2": 9}
    assert (first.least_mm, first.values["floor"]) == ({"floor": 5.4}, {"minimum_mm": 2.5})
    assert first.last_inspected_on == {
        "internal": date(2018, 4, 17),
        "external_thickness": date(2023, 5, 3),
    }
    assert (first.due_on, first.release_barrier) == ({"internal": date(2028, 4, 30)}, True)
    assert (first.remarks, first.values["tank"]["functional_location"]) == ((), "DE-TL-01")
    assert (second.roof_type, second.last_inspected_on) == ("floating", {})
    assert (
        second.values["tank"].items()
        >= {"temperature_c": 25, "cathodic_protection": "not_to_api651"}.items()
    )
    assert {"KKS: ja", "Betriebstemp. [°C]: 10-25"} < set(second.remarks)
    assert second.values["courses"] == {"material": "Fe 360"}


SPANISH_TERMINAL = """TERMINAL DE LEVANTE;;;
Inventario de tanques - actualizado 03/2026;;;
Nº Tanque;Cód. Equipo;Producto almacenado;Año puesta en servicio;Diámetro int. (mm);Altura total (mm);Nivel máx. de llenado (mm);Capacidad (m³);Tipo de techo;Material envolvente;Tª servicio (ºC);Calorifugado;Serpentín;Recubrimiento interior;Fecha recubrimiento;Doble fondo;Cimentación;Tipo de suelo;Nivel freático (m);Densidad (kg/l);Esp. nom. fondo;Esp. nom. anillo 1;Esp. nom. anillo 2;Esp. nom. chapa anular;Últ. insp. interior;Esp. mín. medido fondo;Últ. medición de espesores;Esp. mín. anillo 1;Próx. insp. interior;Próx. insp. exterior;Estado;Observaciones
TK-301;E-1001;Gasóleo A;1979;30.000;14.600;13.900;10.300;Techo fijo cónico;A-42b;Ambiente;No;No;Epoxi fenólico;jun-2015;Sí;Anillo de hormigón y arena asfáltica;Arcilla limosa;-4,5;0,835;6,5;18;15;8;23/06/2015;5,1;10/10/2022;17,2;2030;oct-27;En servicio;
TK-302;E-1002;Gasolina 95;1992;24.000;14.600;13.500;6.600;Pantalla flotante;S275 JR;Ambiente;No;No;No tiene;;No;Losa de hormigón;Arena fina;4;0,745;6,5;14;12;--;Nunca;;10/10/2022;13,6;2026;;Fuera de servicio;Pendiente de limpieza
"""  # noqa: E501


def test_a_spanish_terminal():
    register = read("register", SPANISH_TERMINAL.encode())
    first, second = register.rows
    assert register.unknown_columns == ()
    assert (first.diameter_m, first.fill_height_m, first.capacity_m3) == (30, 13.9, 10300)
    assert first.nominal_mm == {"floor": 6.5, "annular": 8, "course_1": 18, "course_2": 15}
    assert first.least_mm == {"floor": 5.1, "course_1": 17.2}
    assert first.due_on["external_visual"] == date(2027, 10, 31)
    assert (first.values["tank"]["groundwater_depth_m"], first.soil) == (4.5, "clay")
    assert (second.roof_type, second.status) == ("internal_floating", "open")


BRITISH_DEPOT = """Asset ID,Tank Name,Contents,Date Commissioned,Nominal Diameter,Shell Height,Max Operating Level,Working Capacity,Gross Capacity,Roof,Construction,Shell Material,Heated?,Lagged?,Bottom Type,Bottom Replaced,Bottom Coating,Coating Date,Tank Base,Bund Capacity,Floor Plate Thickness,Annular Plate Thickness,Strake 1,Strake 2,Date of last out-of-service inspection,Lowest floor reading,Date of last in-service inspection,Last UT survey,Lowest reading strake 1,Next OOS inspection,Next in-service inspection,Leak Detection,Comments
A-100,T1,Gas oil,14-Mar-1971,24.4 m,12.8 m,12.1 m,"5,600 m3","5,985 m3",Fixed cone,Butt welded,Mild steel,N,N,Cone up,,None,,Bitsand on hardcore,7000,6.35 mm,8 mm,12.7 mm,9.5 mm,Jun-2016,4.9 mm,18/05/2023,18/05/2023,11.9 mm,Q2 2031,2028,Tell-tale pipes,"Patch plates fitted, 2016"
A-101,T2,HFO,1958,18 m,11 m,10.5 m,"2,600 m3","2,800 m3",Dome,Riveted,Mild steel,Y,Y,Double,2009,Glass flake,2009,Concrete raft,7000,8 mm,n/a,11 mm,9 mm,2019 (part),<5 mm,,,,TBC,,No,
"""  # noqa: E501


def test_a_british_depot():
    register = read("register", BRITISH_DEPOT.encode())
    first, second = register.rows
    assert register.unknown_columns == ("Working Capacity", "Bund Capacity")
    assert (first.tag, first.built_on, first.capacity_m3) == ("T1", date(1971, 3, 14), 5985)
    assert first.last_inspected_on["internal"] == date(2016, 6, 1)
    assert first.due_on["internal"] == date(2031, 6, 30)
    assert (first.release_barrier, second.release_barrier) == (None, True)
    assert (second.values["tank"]["welded"], second.values["tank"]["lining"]) == (False, "filled")
    assert "Lowest floor reading: <5 mm" in second.remarks


ITALIAN_REFINERY = """Item;Servizio;Anno costr.;D [m];H [m];H max [m];Cap. [mc];Tetto;Mat. mantello;T eserc. [°C];Coib.;Riscald.;Rivest. interno;D.F.;Sp. fondo;Sp. trinc.;Sp. 1ª virola;Sp. 2ª virola;Ultima apertura;Sp. residuo fondo;Ultimo controllo spessimetrico;Ultima ispez. esterna;Prossima apertura;Scadenza spessimetria;Stato;Efficacia ispezione;Anno rifacimento fondo;Tipo fondazione;Note
S-1;Virgin nafta;1968;36,5;14,6;13,8;15000;TG doppio pontone;Fe 52 C;amb.;NO;NO;vetroresina;SI;8;10;19;16;2012;6,1;15/04/2022;15/04/2024;2027;2027;in esercizio;B;2001;rilevato con anello in cls;
S-2;OC BTZ;1968;24;14,6;13,8;6600;T.F. conico;Aq 42;65;SI;serpentino a vapore;NO;NO;8;-;14;12;mai;;15/04/2022;15/04/2024;;2027;in manutenzione;;;platea su pali;
"""  # noqa: E501


def test_an_italian_refinery_in_abbreviations():
    register = read("register", ITALIAN_REFINERY.encode())
    first, second = register.rows
    assert register.unknown_columns == ()
    assert (first.diameter_m, first.height_m, first.fill_height_m) == (36.5, 14.6, 13.8)
    assert (first.roof_type, first.release_barrier) == ("floating", True)
    assert first.last_inspected_on["internal"] == date(2012, 1, 1)
    assert (first.least_mm, first.effectiveness) == ({"floor": 6.1}, {"internal": "B"})
    assert (second.values["tank"]["temperature_c"], second.status) == (65, "open")


@pytest.mark.parametrize(
    "header",
    [
        *("Dike height (m)", "Capacità bacino (m3)", "Last hydrotest", "Ultima pulizia interna"),
        *("Design temperature (°C)", "Internal inspection interval", "Nozzle diameter (in)"),
        *("Floor corrosion rate (mm/y)", "Previous floor min (mm)", "Floor min 2014 (mm)"),
        *("Prior internal", "Overfill level", "Water quality"),
        *("Last internal wash", "Floor coating thickness (mm)", "Insulation thickness (mm)"),
    ],
)
def test_a_header_of_something_else_is_not_taken(header):
    assert meaning_of(header).role is None


@pytest.mark.parametrize(
    ("role", "headers"),
    [
        ("specific_gravity", "Sp. Gr.|Spec Gr"),
        ("product", "Affectation|Material Stored|Füllmedium|Eingelagertes Produkt|Tank Use"),
        ("fill_height", "zul. Füllhöhe [m]|Max. allowable fill height|Niveau haut (m)"),
        ("last_internal", "Innenprüfung zuletzt|Internal Insp. Performed|Last 653 Internal"),
        ("last_internal", "Inspection interne réalisée le|Innenprüfung durchgeführt am"),
        ("next_internal", "Internal Deadline|Date limite inspection interne|Innenprüfung bis"),
        ("inspection_effectiveness", "Prüfgüte|Inspection quality|Calidad inspección"),
        ("built_on", "Year of Manufacture|Errichtet|In-Service Year"),
        ("steel", "Stahlsorte|Stahlgüte|Shell Grade"),
        ("roof_type", "Roof Design|Dachkonstruktion"),
        ("status", "In Service?|In service (Y/N)"),
        ("comment", "Findings|Befund|Recommendations"),
    ],
)
def test_other_wordings_of_a_header(role, headers):
    for header in headers.split("|"):
        assert meaning_of(header).role == role, header


@pytest.mark.parametrize(
    ("role", "text", "facts", "is_whole"),
    [
        # The former names, from EN 10025:1990's table of national designations.
        ("steel", "St 37-2 DIN 17100", {"steel": "carbon", "material": "Fe 360"}, True),
        ("steel", "E24-2", {"steel": "carbon", "material": "Fe 360"}, True),
        ("steel", "St 52-3", {"steel": "carbon", "material": "Fe 510"}, True),
        ("steel", "Z2 CND 17-12", {"steel": "stainless_316"}, False),
        ("steel", "V2A", {"steel": "stainless_304"}, False),
        ("foundation", "anello in c.a.", {"hard_foundation": False}, True),
        (
            "foundation",
            "platea in c.a.",
            {"pad": "continuous_concrete", "hard_foundation": True},
            True,
        ),
        ("foundation", "Ringwall on piles", {"hard_foundation": False}, False),
        ("soil", "argilla con lenti di ghiaia", {"soil": "gravel"}, False),
        ("soil", "sand / clay", {"soil": "coarse_sand"}, False),
        ("soil", "sabbia fine", {"soil": "fine_sand"}, True),
        ("lining", "non rivestito", {"lining": "none"}, True),
        ("lining", "Sì", {"lining": "thin"}, False),
        ("lining", "epoxy + fibreglass", {"lining": "reinforced"}, True),
        ("release_barrier", "previsto 2027", {}, False),
        ("release_barrier", "doppio fondo previsto", {}, False),
        ("lining", "epoxy (removed)", {}, False),
        ("steel", "Acciaio al carbonio", {"steel": "carbon"}, True),
    ],
)
def test_words_in_cells(role, text, facts, is_whole):
    assert meaning_in(text, register_fields()[role]) == (facts, is_whole)


def test_what_is_not_understood_is_listed_and_kept_once(load, site):
    text = "Tag,Year built,Lining,Diameter (m),Colour,Notes|T-1,1990,XK-200,see drawing,white,Old"
    warnings = load(text, keep_unknown=True)
    assert {"not_understood", "unknown_kept"} <= warnings.keys()
    load(text, keep_unknown=True)
    notes = "Diameter (m): see drawing\nLining: XK-200\nColour: white\nOld"
    assert site.tanks.get().notes == notes


def test_a_cautious_reading_replaces_no_recorded_value(load, site):
    load("Tag,Year built,Lining|T-1,1990,FRP")
    load("Tag,Lining|T-1,yes")
    assert site.tanks.get().lining == "reinforced"


def test_courses_in_one_cell():
    register = read("register", "Tank;Spessori virole (mm)|T-1;12/10/8,5/6")
    assert list(register.rows[0].nominal_mm.values()) == [12, 10, 8.5, 6]
    assert "course_list" in warned(register)


def test_a_minimum_that_may_be_the_limit_is_asked():
    text = "Tank,Last internal,Floor min (in)|1,2019,0.1|2,2020,0.1"
    with pytest.raises(Question, match="reading, or the required thickness"):
        read("register", text)


def test_an_impossible_value_names_its_sheet_and_cell():
    history = "Tank;Inspection date;Floor min (mm)\nT-1;2019-05-20;610"
    with pytest.raises(ReadError, match=r'Sheet "Old"\. Row 2, column "Floor min'):
        read("register", workbook(Tanks="Tank;Year built\nT-1;1990", Old=history))


def test_a_row_of_words_is_a_tank_and_a_second_header_is_refused():
    text = "Tank,Status,Coil,Built,Notes|Slop,In service,no,1990,|Area B|T-2,In service,no,1991,"
    assert [tank.tag for tank in read("register", text).rows] == ["Slop", "T-2"]
    with pytest.raises(ReadError, match="Row 5: a second table"):
        read("register", text + "|Tank,Date,Type,Floor (mm),|T-2,2019,internal,6.1,")


@pytest.mark.parametrize(
    ("cell", "lining", "barrier", "left_out"),
    [("Epoxy", "thin", None, ()), ("HDPE", None, True, ()), ("Y", None, None, ("Bottom Liner",))],
)
def test_a_liner_is_a_barrier_only_if_its_cells_say_so(cell, lining, barrier, left_out):
    register = read("register", f"Tank,Year built,Bottom Liner|T-1,1990,{cell}|T-2,1990,none")
    tank = register.rows[0]
    assert (tank.values.get("tank", {}).get("lining"), tank.release_barrier) == (lining, barrier)
    assert register.unknown_columns == left_out


def test_the_api_warns_of_a_product_that_matches_nothing(api, engineer, site):
    file = ContentFile(b"Tag,Product,Year built\nT-1,Diesel,1990\nT-2,XK 200,1990", "tanks.csv")
    sent = {"site": site.pk, "kind": "register", "file": file}
    client = api(engineer)
    upload = client.post("/api/v1/imports/", sent, format="multipart").json()
    preview = client.get(f"/api/v1/imports/{upload['id']}/preview/")
    (warning,) = preview.json()["warnings"]
    assert warning["code"] == "products_unmatched"
    assert "XK 200" in warning["message"] and "Diesel" not in warning["message"]


def test_plain_sand_is_the_cautious_sand_whatever_the_sites_default(load, site):
    TankDefaults.objects.update_or_create(site=site, defaults={"soil": "clay"})
    warnings = load("Tag,Product,Year built,Soil|T-1,Diesel,1990,sand")
    assert site.tanks.get().soil == "coarse_sand"
    assert "was read cautiously as: Coarse sand" in warnings["partly_understood"]


@pytest.mark.parametrize(("cell", "warns"), [("1.9", True), ("holed", True), ("6.1", False)])
def test_an_undated_thickness_that_is_too_thin_has_a_warning_of_its_own(cell, warns):
    register = read("register", f"Tank,Year built,Floor min measured (mm)|T-1,1990,{cell}")
    assert ("undated_too_thin" in warned(register)) == warns
