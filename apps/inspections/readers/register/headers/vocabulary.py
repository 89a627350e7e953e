"""What the words of a register's headers mean, in English, Italian, French, German and Spanish.

Words are in lower case without accents. One that ends in * stands for all that start so.
A word may have several meanings. A German compound is taken apart into these, and an
abbreviation with its full stop has the meanings of the words that it may stand for.
"""

WORDS = {
    "filler": """of the to for from at on per by and or a an di del della dello dei degli delle
        dell al alla da d l il la le les lo de du des en et el y e der die das am im von vom fur
        in dal sul au aux sur is has with con avec mit api eemua en nach ai sensi si no yes y n oui
        non ja nein s o j present presente presenza presence vorhanden existe approx ca used it its
        valore value wert valeur valor""",
    "id": """id no nr n num number numero nummer code codice codigo cod ref reference rif ident*
        kennung kennzeichen item""",
    "tag": "tag sigla repere tagnr",
    "name": """name nome nom nombre denomina* designation bezeichnung benennung libelle
        description descrizione descripcion descr desc""",
    "tank": """tank tanks tk tks ast serbatoio serbatoi serb reservoir reservoirs bac bacs cuve
        cuves behalter behaelter tanque tanques deposito depositos vessel""",
    "equipment": """equipment equip eq equi asset apparecchiatura equipement anlage anlagen equipo
        matricola matricula matricule inventar inventario inventaire""",
    "system": "sap maximo cmms gmao pm eam",
    "functional": "floc funcloc",
    "product": """product products prod service contents content stored substance fluid liquid
        commodity prodotto sostanza contenuto fluido stoccat* produit contenu stocke stockee fluide
        produkt inhalt medium lagergut lager fullgut stoff producto contenido servicio
        almacenad* sustancia servizio affectation cargo duty use uso utilisation nutzung
        fullmedium eingelagert* gelagert*""",
    "current": "current actual attuale actuel actuelle aktuell*",
    "type": "type kind style tipo tipologia typ art bauart nature natura clase form",
    "date": "date dates dated dt data datum fecha when since",
    "year": "year yr years anno annee jahr ano anni ans jahre anos",
    "built": """built blt build construction constr const constructed erect* commission* fabricat*
        fabbricazione costruzione costr costruito construit bau erbaut errichtung herstell
        construccion construido fabricacion inservice mes errichtet gebaut manufacture
        manufactured vintage millesime""",
    "installed": """install* replace* renew* new sostitu* rifacimento rifatto nuovo posa pose
        remplace* refection einbau erneuer* erneuerung neu instala* sustitu* cambio renovacion
        applied application applicazione applicato aplicacion aufgebracht""",
    "diameter": "diameter dia diam diametro diametre durchmesser durchm dm od",
    "height": "height heights ht hgt h altezza alt hauteur haut hohe hoehe altura length",
    "level": "level lvl livello niveau stand pegel nivel",
    "fill": """fill filling safe liquid riempimento riemp remplissage rempl full fuell fullung
        llenado utile util liquido liquide""",
    "operating": """operating operation oper op working storage service esercizio es eserc
        operativ* stoccaggio exploitation stockage betrieb betriebs lager operacion servicio
        trabajo almacenamiento""",
    "capacity": """capacity cap capy volume vol capacita capacite contenance volumen kapazitat
        fassungsvermogen rauminhalt inhalt capacidad""",
    "total": "total tot totale gesamt gross overall geometric* geometrique brut brutto",
    "max": "max maximum maximal* massim* maxi maxim*",
    "min": "min minimum minimal* minim* mini lowest least thinnest kleinste* geringste*",
    "nominal": """nominal* nom original* orig origin* initial* iniziale inicial design progetto
        diseno nenn soll ursprung* nominell* asbuilt""",
    "measured": """measured meas actual act current found recorded reading readings remaining rem
        misurat* mis rilevat* riscontrat* residu* attuale mesure mesuree mesurees mesures mes
        releve* restant* gemessen* gem ist rest medid* med remanente real""",
    "required": """required req reqd allowable acceptable retirement tmin mrt richiest*
        ammissibil* ammess* accettabil* requis* admissible* retrait erforderlich* erf zulassig* zul
        mindest requerid* admisible""",
    "thickness": """thickness thicknesses thick thk t wall spessore spessori spess sp epaisseur
        epaisseurs ep epais dicke dicken starke staerke wand wd espesor espesores esp grosor""",
    "plate": "plate plates pl lamiera lamiere tole toles blech bleche chapa chapas",
    "floor": """floor floors flr bottom btm bot fondo fondi fond boden piso centre center central*
        sketch""",
    "annular": """annular annulus annul ann anular anulare trincarino trinc annulaire* marginal*
        bordure rand""",
    "ring": "ring rings anello anillo anillos",
    "critical": "cz critical critica critique kritische",
    "zone": "zone zona",
    "course": """course courses crs strake strakes tier virola virole viroles virolas vir corso
        schuss schusse""",
    "shell": "shell mantello mant fasciame robe mantel envolvente cuerpo pared",
    "roof": "roof tetto toit toiture dach techo cubierta",
    "allowance": "allowance ca sovraspessore sovrasspessore sovrametallo surepaisseur zuschlag"
    " sobreespesor",
    "corrosion": "corrosion corr corrosione korrosion",
    "count": "count qty anzahl nombre nb",
    "material": """material materials matl mat materiale materiali materiau materiaux matiere
        werkstoff steel acciaio acier stahl acero nuance metallurgy moc spec""",
    "yield": "yield snervamento elastique streckgrenze fluencia",
    "tensile": "tensile rottura traction zugfestigkeit rotura",
    "strength": "strength stress carico limite resistance",
    "joint": "joint joints weld seam giunto giunti saldatura soudure naht schweiss junta soldadura",
    "efficiency": "efficiency eff efficienza coefficient coeff faktor eficiencia je",
    "girders": "girders",
    "wind": "wind",
    "hydrotested": "hydrotested",
    "welded": "welded riveted saldato chiodato soude rivete geschweisst genietet soldado remachado",
    "gravity": "sg gravity density dens densita densite dichte densidad gravedad",
    "specific": "specific sp spec relative relativa especific* specifico",
    "viscosity": "viscosity visc viscosita viscosite viskositat viscosidad",
    "temperature": "temperature temp temperatura temperatur",
    "coil": """coil coils steam heated heater heating serpentin* riscalda* vapore rechauff*
        chauff* heizung heizschlange* heizregister beheizt beheizung calefac* calentamiento""",
    "insulation": """insulation insulated insul lagged lagging
        coibent* coib isolamento calorifug* calo isolation
        isolierung isoliert dammung warmedammung gedammt aislamiento aislado""",
    "lining": """lining lined coating coated rivest* riv revetement revet rev revetu beschichtung
        beschichtet auskleidung revestimiento recubrimiento""",
    "paint": "paint painted painting vernic* pittura* peinture anstrich lackierung pintura pintado",
    "condition": "condition cond condizion* stato etat zustand estado",
    "life": "life vita durata vie duree lebensdauer vida expected",
    "cathodic": "cathodic cp catodica cathodique kathod* kks pc",
    "protection": "protection prot protezione schutz korrosionsschutz proteccion",
    "barrier": """barrier rpb barriera barriere sperre barrera membrane membrana geomembran* liner
        dichtungsbahn""",
    "release": "release prevention",
    "double": "double dbl doppio doble doppel doppelter",
    "leak": "leak leaks perdite perdita fuite fuites leck fugas fuga",
    "detection": """detection monitoring rilevamento rilevazione anzeige erkennung uberwachung
        deteccion""",
    "foundation": """foundation fdn fondazion* basamento fondation* assise fundament grundung
        cimentacion cimiento fundacion base pad cushion sottofondo bettung unterbau""",
    "soil": """soil ground subsoil terreno suolo sottosuolo sol terrain untergrund baugrund suelo
        geology""",
    "resistivity": "resistivity resistivita resistivite widerstand resistividad",
    "groundwater": "groundwater gw falda nappe phreatique grundwasser freatic* acuifero aquifer",
    "depth": "depth profondita prof soggiacenza profondeur tiefe abstand flurabstand profundidad",
    "drainage": "drainage drenaggio entwasserung drenaje",
    "status": "status state stato etat statut situation zustand estado situacion",
    "inspection": """inspection inspections inspected insp inspec survey surveyed exam examination
        check ispezion* isp controllo controlli verifica visita controle ctrl visite inspektion
        prufung pruefung prufungen pruf gepruft revision besichtigung untersuchung inspeccion
        inspecciones control""",
    "internal": """internal int intern* innere* innen interior interieur* oos decennal* mfl
        apertura ouverture offnung opened outage""",
    "external": "external ext estern* est extern* aussere* aussen exterior exterieur* quinquennal*",
    "visual": "visual vis vt visiv* visuel* sicht",
    "ut": """ut utm utt us ultrason* ultrasuoni ultrasound ultraschall spessimetr* messung medicion
        mediciones measurement measurements misura misure rilievo rilievi mesure mesures""",
    "routine": "routine rutina rutinaria ronde rundgang monthly mensile mensuelle walkdown",
    "last": "last latest recent most ultim* ult dernier* dern letzte* letzt zuletzt",
    "done": """done performed completed eseguit* effettuat* realisee effectuee durchgefuhrt erfolgt
        realizada efectuada""",
    "next": """next due planned scheduled prossim* pross scadenza scad prevista programmata
        prochain* proch echeance prevue nachste* naechste* fallig* termin frist proxim* prox
        vencimiento deadline limite siguiente suivante bis""",
    "effectiveness": """effectiveness efficacia efficacite wirksamkeit effektivitat eficacia
        efectividad""",
    "grade": """grade grado category categoria cat classe class quality qualita qualite gute
        qualitat calidad sorte""",
    "inspector": """inspector contractor company ispettore ditta impresa societa inspecteur
        organisme entreprise prestataire prufer sachverstandiger firma empresa""",
    "technique": "technique method tecnica metodo methode verfahren",
    "comment": """comment comments note notes remark remarks osservazioni annotazioni commento
        commenti nota commentaire* remarque* observation* obs bemerkung* anmerkung* kommentar
        hinweis* notas observacion* comentario* findings befund befunde constat constats hallazgos
        recommendation* conclusion*""",
    "size": "size dimension* abmessung* masse",
    # With one of these, a header is of something else than the tank, or no fact of the register.
    "other": """dike dyke bund bacino cuvette retention auffangraum auffangwanne cubeto nozzle
        manway bocchello piquage stutzen seal pump line pipe mixer vent pressure pressione pression
        druck presion hydrotest hydro idraulica collaudo hydraulique epreuve cleaning cleaned
        pulizia bonifica nettoyage reinigung limpieza repair repairs riparazione reparation
        reparatur reparacion calibration taratura baremage interval frequency intervallo frequenza
        periodicite intervall intervalo frecuencia rate rateo velocita vitesse taux previous prev
        precedente precedent* vorherige* anterior penultima first average avg mean medio media
        moyenne mittlere loss report rapporto rapport bericht informe cost costo cout kosten flash
        alarm allarme close closed expiration program site facility owner manufacturer costruttore
        constructeur hersteller fabricante risk result esito resultat ergebnis resultado percent
        settlement cedimento tassement setzung standard norma norme norm color colour address
        location ubicazione""",
}

# What would be taken for a unit, such as the "mm" of "dd/mm/yy".
NOT_UNITS = (
    (r"\bmat['’]l\b", " material "),
    (r"\b(?:(?:dd|gg|jj|tt|mm|y{2,4}|a{2,4}|jjjj)[-/. ]?){3}\b", " "),
    (r"\bapi[ -]*(?:gravity|grav\b\.?)|°\s?api\b|\bgrado?s? api\b", " apigravity "),
    (r"\b(?:api|eemua|dt)[ -]?(?:65[0-3]|575|58[01]|159|94)\b|\b653\b", " "),
    (r"(?:\b(?:a|at|bei)|@)\s?(?:15|20|60)\s?°?\s?[cf]\b|\b(?:15|20|60)\s?°\s?[cf]\b", " "),
)
# Several words that mean one thing, and what a header's abbreviations stand for.
SPELLINGS = (
    (r"\bn\s?[°o]\.?(?=\s|$|\d)|\bn°|#", " no "),
    (r"safe fill(?! (?:cap|vol))", " fill height "),
    (
        r"^(?:inspect|perform|survey|examin)ed by$|^(?:gepruft|durchgefuhrt) (?:durch|von)$"
        r"|^(?:controle|inspecte|realise)e? par$|^(?:eseguit|ispezionat)[ao] da$"
        r"|^(?:inspeccionad|realizad)[ao] por$",
        " inspector ",
    ),
    (r"\b(?:internal|interior) liner\b", " internal lining "),
    (r"\bd\.f\b", " double floor "),
    (r"ø|⌀", " diameter "),
    (r"\bs\.g\b|\bp\.s\b|peso (?:e?specifico|spec\b|sp\b)|masse vol\w*|massa volumica", " sg "),
    (r"\bsp(?:ec)?\.? ?gr\b", " sg "),
    (r"stored material|material stored", " product "),
    (r"\bhigh level|niveau haut|nivel alto|alto livello", " max level "),
    (r"roof (?:design|construction)$|dachkonstruktion", " roof type "),
    (r"\bin[ -]service ?(?:\?|\(?y/n\)?)$", " status "),
    (r"\bc\.([ap])\b", r" c\1 "),
    (r"\bas[ _-]built", " asbuilt "),
    (r"\bt[ _.-]*(?:min|req)\b", " tmin thickness "),
    (r"\bt[ _-]?act\b", " min measured thickness "),
    (r"\bt[ _-]?(?:nom|orig)\b", " nominal thickness "),
    (r"out[ -]of[ -]service|hors (?:exploitation|service)|fuori servizio", " oos "),
    (r"fuera de servicio", " oos "),
    (r"\b(last|next|ultimo|prossimo) (?:round|giro)\b", r" \1 routine "),
    (r"in[ -]service (?=insp)|en exploitation", " external "),
    (
        r"(?:mise en|puesta en|messa in|entrata in|\bin)[ _-](?:servi[cz]\w+|esercizio)",
        " inservice ",
    ),
    (r"inbetriebnahme|\bibn\b", " inservice "),
    (r"func\w*\.? loc\w*|sede tec\w*|poste tech\w*|tech\w*\.? platz|ubic\w*\.? tec\w*", " floc "),
    (r"water[ -]table|ground[ -]water", " groundwater "),
    (r"\b(?:bodenart|bodentyp)\b", " soil "),
    (r"\bfloor/end\s?\d?", " floor "),
    (r"\b(?:ano|anno|annee|year) (?:de |di |of )?fab\b", " year built "),
    (r"\b(?:bottom|lowest|lower|unterster?) (course|ring|schuss|shell course)", r" course 1 "),
    (r"\bvirol[ae] (?:basse|de base|di base|inferi\w+|de pied)", " course 1 "),
    (r"(?<=\d)(?:st|nd|rd|th|ere?|eme|e|a|o|°|\^)(?!\w)", " "),
    (r"\b(?:sc|[vcrst])[ .]?(1?\d)\b", r" course \1 "),
)
ORDINALS = (
    "first prima primo premiere erster primera primer i",
    "second seconda deuxieme zweiter segunda ii",
    "third terza troisieme dritter tercera iii",
    "fourth quarta quatrieme vierter cuarta iv",
    "fifth quinta cinquieme funfter v",
    "sixth sesta sixieme sechster sexta vi",
    "seventh settima septieme siebter septima vii",
    "eighth ottava huitieme achter octava viii",
)
