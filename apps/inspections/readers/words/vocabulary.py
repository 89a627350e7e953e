"""What the words of headers mean, in English, Italian, French, German and Spanish.

Words are in lower case without accents. One word may have several meanings.
This is the vocabulary of the first reading rules, and stays as it is: see `added.py`.
"""

_WORDS = {
    "filler": """of the to for from at on per by and or a di del della dello dei al da d l il la
        le les lo de du des en et el y e der die das am im von fur in dal sul""",
    "id": """id no nr n num number numbers name ref reference code label ident identifier item
        numero nome sigla codice rif nom repere nummer bezeichnung kennung nombre codigo
        identification identificativo identifiant identificacion designation""",
    "plate": """plate plates plt pl sheet panel lamiera lamiere piastra piastre lam tole toles
        plaque plaques blech bleche platte platten tafel chapa chapas placa placas plancha
        lamina""",
    "location": """location loc position pos point pt points spot posizione punto punti ubicazione
        emplacement localisation ort stelle punkt lage ubicacion posicion localizacion""",
    "tml": "tml cml",
    "ut": "ut utt utm us ultrasonic ultrasound ultrasuoni ultrasons ultraschall ultrasonidos",
    "t": "t",
    "thickness": """thickness thicknesses thick thk thkness thckness wall wt rwt spessore spessori
        spess sp spessimetrici spessimetrico spessimetria epaisseur epaisseurs ep epais paroi
        dicke dicken starke staerke wand wd espesor espesores esp grosor pared parete""",
    "remaining": """remaining remain remains rem remnant residual resid left rwt ligament residuo
        residua residui rimanente restante restant residuelle residuel residuelles rest
        verbleibende verbleibend remanente remanentes""",
    "loss": """loss losses lost depth depths deep dpth wastage thinning reduction penetration ml
        perdita perdite perso profondita prof riduzione assottigliamento perte pertes perdue
        profondeur amincissement diminution verlust tiefe abtrag abtragung abzehrung minderung
        abnahme schwachung reduzierung perdida perdidas perdido profundidad reduccion desgaste
        disminucion merma diminuzione decrease missing removed consumed wasted wear usura usure""",
    "corrosion": "corrosion corr corroded corrosione corroso korrosion corrodee corroido mfl",
    "defect": """pit pits pitting metal material defect flaw indication anomaly feature vaiolatura
        cratere difetto metallo materiale indicazione piqure piqures defaut matiere loch lochfrass
        mulde mulden narbe narben fehler metall anzeige picadura picaduras defecto indicacion""",
    "material": "material",
    "measured": """measured meas actual act current found observed recorded reported estimated est
        verified local misurato misurata rilevato rilevata attuale mesure mesuree relevee actuelle
        gemessen gemessene gemessener ist mess medido medida as""",
    "reading": """value values val reading readings rdg measurement measurements measure result
        valore valori misura misure lettura rilievo rilievi valeur mesure mesures releve lecture
        wert werte messung messungen valor valores lectura lecturas medicion medida medidas""",
    "min": """min minimum minimal lowest least thinnest tact minimo minima minimale mini mindest
        kleinste geringste""",
    "max": """max maximum maximal deepest worst peak greatest massimo massima maximale maxi maximo
        maxima grosste maximaler""",
    "mean": """avg average mean median medio media moyenne moyen mittel mittlere mittelwert
        durchschnitt promedio""",
    "total": """total totals sum count subtotal summary std stdev sd totale totali somma conteggio
        somme summe gesamt anzahl suma grand overall riepilogo resumen statistics""",
    "nominal": """nominal nom tnom original orig initial design nominale originale originario
        iniziale progetto origine initiale nenn soll ursprungliche nominelle inicial diseno""",
    "threshold": "threshold thresholds reporting soglia seuil schwelle schwellwert umbral",
    "unit": "unit units uom um udm unita unite unites einheit einheiten unidad unidades",
    "side": """side surface surf face sides lato superficie faccia cote seite oberflache lado
        cara""",
    "type": "type kind tipo tipologia typ art",
    "top": "top topside upper superiore sup alto superieur superieure haut oben ober superior",
    "bottom": """bottom btm bot underside lower inferiore inf basso inferieur inferieure bas unten
        unter inferior""",
    "place": """middle mid n s e w ne nw se sw north south east west nord sud ovest ouest ost norte
        sur este oeste a b c d f g h right mezzo milieu mitte""",
    "zone": "zone region area zona bereich",
    "critical": "cz critical critica critique kritische kritisch",
    "centre": """centre center central inner sketch centro centrale centrali mitte zentrum innen
        centrales""",
    "annular": """annular annulus anular anulare anulari trincarino anello annulaire annulaires
        marginale marginales bordure rand ring anillo""",
    "component": "component part element componente parte composant bauteil komponente elemento",
    "floor": "floor bottom fondo fond boden piso",
    "shell": "shell mantello fasciame robe mantel envolvente cuerpo",
    "roof": "roof tetto toit dach techo",
    "course": """course courses crs ring strake tier virola virole corso schuss anillo anello""",
    "row": "row riga fila rangee reihe",
    "x": "x",
    "y": "y",
    "coordinate": "coord coords coordinate coordinates coordinata coordonnee koordinate coordenada",
    "date": "date dates dated day data datum fecha when",
    "year": "year yr years anno annee an jahr ano",
    "inspection": """inspection inspected insp survey surveyed scan scanned test exam ispezione
        controllo verifica controle visite inspektion prufung pruf inspeccion""",
    "tank": "tank tanks serbatoio serb reservoir bac cuve behalter tanque deposito",
    "tag": "tag",
    "equipment": """equipment equip asset sap apparecchiatura equipement anlage anlagen equipo
        matricola""",
    "comment": """comment comments note notes remark remarks description osservazioni commento
        commenti nota commentaire commentaires remarque remarques observation observations
        bemerkung bemerkungen kommentar hinweis notas observaciones comentario comentarios""",
    "paperwork": """inspector inspectors operator technician signed signature approved checked
        prepared generated exported printed page report client legend end ispettore operatore
        tecnico firma pagina legenda inspecteur operateur prufer unterschrift firmado""",
    "height": "height ht elevation elev altezza quota hauteur hohe hoehe altura",
    "level": "level levels rl z livello niveau altitude cote nivel cota elevacion elevazione",
    "settlement": "settlement cedimento cedimenti tassement setzung asentamiento",
    "station": "station stn sta stazione caposaldo estacion marker",
    "angle": "angle azimuth bearing theta angolo azimut winkel angulo",
    "width": "width larghezza largeur breite ancho anchura",
    "length": "length len lunghezza longueur lange laenge largo longitud",
    "thinned": "thinned lta assottigliata amincie adelgazada",
    "repair": """repair repairs repaired action riparazione intervento reparation reparatur
        reparacion""",
    "patch": "patch pezza toppa rustine flicken parche",
    "covered": "covered covers cover coperta couverte abgedeckte cubierta",
    "product": """product service contents content stored substance fluid liquid prodotto sostanza
        contenuto produit contenu produkt inhalt medium lagergut producto contenido servicio""",
    "built": """built build construction constructed erected commissioned costruzione bau
        construccion""",
    "installed": """install installed installation replaced renewed installazione sostituzione
        posa pose remplacement einbau instalacion inbetriebnahme""",
    "diameter": "diameter dia diam diametro diametre durchmesser",
    "fill": "fill filling safe riempimento remplissage full fuell llenado operating",
    "capacity": """capacity volume vol capacita capacite volumen kapazitat fassungsvermogen
        capacidad geometrica geometric""",
    "gravity": """sg gravity specific density relative densita specifico peso relativa densite
        dichte densidad gravedad especifica""",
    "soil": "soil ground terreno suolo sol untergrund baugrund suelo",
    "barrier": """barrier rpb release prevention barriera barriere sperre barrera double doppio
        doble doppel""",
    "status": "status state stato etat statut zustand estado",
    "last": "last latest ultima ultimo derniere dernier letzte letzter",
    "internal": "internal int interna interno interne innere innen interior",
    "external": "external ext esterna esterno externe aussere aussen externa externo exterior",
    "visual": "visual visiva visivo visuelle visuel sicht",
    "routine": "routine rutina rutinaria ronde rundgang",
    "efficiency": "joint efficiency efficienza giunto",
    # Words that make a header mean something that no reader wants.
    "other": """rate rates life required req reqd allowable allowed allowance acceptable limit
        tmin treq mrt retirement previous prev prior old next due predicted projected forecast
        future coating paint lining liner insulation tolerance tol accuracy error deviation
        uncertainty confidence signal amplitude velocity gain mpy growth
        change delta difference diff after alarm
        track water rateo tasso velocita vita richiesto ammissibile limite precedente prossima
        rivestimento vernice tolleranza sovraspessore vitesse taux vie requise admissible
        prochaine revetement peinture surepaisseur lebensdauer erforderliche zulassige grenze
        vorherige nachste beschichtung zuschlag toleranz tasa velocidad vida requerido admisible
        anterior proxima revestimiento recubrimiento pintura tolerancia sobreespesor""",
}

MEANINGS: dict[str, frozenset[str]] = {}
for _meaning, _words in _WORDS.items():
    for _word in _words.split():
        MEANINGS[_word] = MEANINGS.get(_word, frozenset()) | {_meaning}

_UNIT_WORDS = {
    "mm": """mm millimetre millimetres millimeter millimeters millimetri millimetro milimetro
        milimetros""",
    "cm": "cm centimetres centimeters centimetri",
    "m": "m mt metre metres meter meters metri metros",
    "um": "μm um micron microns micrometres micrometers",
    "in": 'in inch inches ins pollici pouce pouces po zoll pulgada pulgadas pulg "',
    "mil": "mil mils thou",
    "ft": "ft feet foot piedi pieds pies '",
    "percent": "% percent percentage pct perc percentuale pourcent pourcentage prozent porcentaje",
    "fraction": "fraction frac frazione fraccion",
    "m3": "m3 mc cbm",
    "l": "l litre litres liter liters litri litros",
    "gal": "gal gals gallon gallons galloni galones",
    "bbl": "bbl bbls barrel barrels barili barils barriles",
    "deg": "° deg degree degrees gradi degres grad grados",
    "rad": "rad radians",
    "kg/m3": "kgm3",
}
UNIT_OF_WORD = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
