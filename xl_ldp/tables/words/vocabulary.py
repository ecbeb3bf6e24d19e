"""The words that the reader understands, by meaning, in lower case and without accents.

An underscore joins a phrase. A word that is missing here costs a stated guess, not a wrong figure.
"""

# ruff: noqa: RUF001


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# What one row is about
DEFAULT = _words("""default defaulted def dflt dft bad ausfall ausgefallen defaut impago
    incumplimiento incumprimento inadimplencia wanbetaling fallissemang mislighold selhani
    temerrut дефолт дефолта 违约""")
OBLIGOR = _words("""obligor oblg oblgr borrower brwr customer cust client counterparty cpty issuer
    firm company debtor kunde kunden schuldner kreditnehmer emprunteur contrepartie debiteur
    tiers deudor cliente controparte debitore devedor klant tegenpartij kund klient klienta musteri
    заемщик заемщика клиент клиента эмитент 客户 債務者""")
GRADE = _words("""grade grades grd rating ratings rtg rtng notch masterscale slot brr crr orr
    agency_rating model_rating model_grade bonitat notation calificacion classificacao реитинг
    评级 格付""")
CLASS = _words("class bucket scale klasse classe clase klasa skala stufe grado echelon")
PORTFOLIO = _words("""portfolio portfolios segment segments sector book asset_class exposure_class
    business_line line_of_business portefeuille cartera portafoglio segmento carteira secteur
    forderungsklasse risikopositionsklasse portfel portfolj portfoy портфель сегмент""")
SOURCE = _words("agency model system type agentur modell agence modele modelo modello")
DATE = _words("date time snapshot as_of as_at asof datum stichtag fecha dato tarih дата 日期")
YEAR = _words("""year yr fy yyyy cohort jahr geschaftsjahr berichtsjahr kohorte annee exercice
    cohorte ano ejercicio anno esercizio jaar boekjaar rok vuosi yıl yil год 年 年度 年份""")
PERIOD = _words("period periode periodo okres период")
PART_OF_YEAR = _words("""month mth quarter qtr monat quartal mois trimestre mes mese maand kwartaal
    manad kvartal месяц квартал""")
FLAG = _words("flag flg ind indicator indicateur kennzeichen")
NUMBER = _words("number no nr nbr num numero")

# What tells the columns of records apart. In the heading of a count, `MEANINGS` alone decides.
PARTY = OBLIGOR | _words("entity partner party")
FACILITY = _words("facility loan account contract deal instrument isin cusip konto vertrag")
ID = _words("id identifier identifiant key lei gvkey permno cik ticker ndg siren duns cif инн")
CODE = NUMBER | _words("nummer numer code cd codigo codice kod ref reference код 编号 番号")
NAME = _words("name nom nombre nome naam")
DAY = DATE | _words("dt data day timestamp")
TIMES = DAY | YEAR | PART_OF_YEAR | PERIOD | _words("yyyymm yyyymmdd")
SNAPSHOT = _words("""snapshot snap reporting report reference ref as_of as_at asof observation obs
    stichtag position arrete cutoff berichts""")
EVENT = _words("action event effective valid from start change assignment approval decision")
ENDING = _words("""to until till tot end exit left withdrawal withdrawn cure cured closed closing
    bis fin""")
IN_FORCE = _words("valid effective eff gultig gueltig geldig valido valide")
FROM = _words("from since joined ab von seit vanaf desde dal")
CURE = _words("cure cured cures healed recovery recovered end exit gesundung genesung sortie fin")
SECTOR = _words("sector secteur sektor settore setor")
DESCRIPTION = SECTOR | _words("""country nation domicile region city state continent industry sic
    nace naics gics isic legal form land lander branche rechtsform sitz pays ville pais industria
    paese bransch kraj branza incorporation birth founded""")
OF_GRADE = CLASS | _words("""internal interne interno final current new to credit risk pd master
    long term lt code cd symbol""")
EARLIER = _words("from old previous prev prior")
OUTLOOK = _words("outlook watch creditwatch ausblick perspective perspectiva")
MARKER = FLAG | _words("marker is has y n yes no 0 1 kz")
STATUS = _words("status state statut current currently in_default im en")
OUTCOME = _words("outcome next within following forward fwd ahead target")
WEIGHT = _words("weight weights wgt wt freq sampling gewicht poids ponderation peso")
LINKS = _words("of the in at d de du der di la unique legal business calendar fiscal")

_NOUNS = {
    "defaults": DEFAULT,
    "obligor": OBLIGOR,
    "grade": GRADE | CLASS,
    "portfolio": PORTFOLIO,
    "model": SOURCE,
    "year": DATE | YEAR | PERIOD,
    "months": PART_OF_YEAR,
    "flag": FLAG,
    "number": NUMBER,
}

# What only counts say. A word that stands here too has this meaning in counts.
_WORDS = {
    # What is counted
    "defaults": """defaults defaulters defaulter defaulting defs bads failures failed event events
        ausfalle ausfaelle ausgefallene ausgefallenen ausgefallener schlechte defauts defaillances
        defaillants defaillantes mauvais impagos incumplimientos incumplidos malos insolvenze
        inadempienze inadempienti cattivi wanbetalingen wanbetalers incumprimentos ndef bankruptcies
        insolvent insolvencies insolvenzen misligholdelser passages_en_defaut defaultow defaulty
        дефолты дефолтов""",
    "obligors": """obligors obligers firms borrowers rated issuers counterparties entities companies
        customers clients names pool population observations nobs debtors schuldner schuldnern
        kreditnehmer kunden unternehmen emittenten emprunteurs debiteurs contreparties entreprises
        emetteurs effectif effectifs deudores acreditados empresas clientes emisores prestatarios
        debitori controparti clienti imprese emittenti debiteuren klanten devedores kunder
        gegenparteien oblg oblgr oblgrs obligs cust custs cpty cptys brwr at_risk cohort_size
        sample_size portfolio_size projects nombre_de_tiers klientow klientu
        заемщики заемщиков клиентов эмитентов 客户数 債務者数""",
    "facilities": """facilities facility accounts account loans loan credits contracts deals
        transactions tranches bonds mortgages kredite darlehen vertrage konten fazilitaten prets
        contrats dossiers prestamos operaciones contratos creditos prestiti contratti leningen""",
    "sector": """sovereigns sovereign banks bank corporates corporate institutions insurers
        insurance funds retail sme smes financials municipalities governments utilities banken
        staaten institute versicherungen kommunen banques souverains etablissements bancos soberanos
        banche sovrani""",
    "number": """numbers nb count counts cnt size freq anzahl anz zahl nombre aantal antal antall
        liczba pocet sayısı число количество""",
    "n": "n nt",
    "k": "k kt dt",
    "total": """total totals all overall sum grand gesamt insgesamt summe gesamtergebnis totale
        totaal totalt ensemble""",
    "pivot": """sum_of count_of distinct_count_of summe_von anzahl_von somme_de suma_de cuenta_de
        somma_di conteggio_di som_van aantal_van soma_de contagem_de""",
    # Which of them, and when
    "start": """start starting beginning begin opening initial boy bop anfang beginn debut inicio
        inicial inizio iniziali a_inicio a_inizio all_inizio 1_jan 1_january jan_1 january_1 1_1
        01_01 1er_janvier""",
    "end": """end ending closing eoy eop ye ende fin final cierre fine finali a_fin a_fine eind
        einde 31_dec 31_december dec_31 december_31 31_12 12_31""",
    "previous": """previous prior preceding last prev vorjahr vorjahres vorjahrs precedent
        precedente anterior vorig vorige""",
    "next": "next following subsequent folgejahr suivant suivante siguiente successivo",
    "new": """new newly flow inflow neu neue neuen nouveaux nouveau nuevos nuevas nuovi nieuwe novos
        entering entered entries entrees entradas""",
    "stock": """in_default already stock npl npls npe nonperforming im_ausfall en_defaut en_mora
        en_impago notleidend notleidende douteux""",
    "not": "non not nicht sans sin senza niet nao without ohne",
    "survivors": """survivors surviving survived nondefaults nondefaulted goods no_default
        uberlebende survivants supervivientes""",
    "good": "good gute bons buenos buoni goede",
    "performing": "performing lebend lebende sains saines bonis sanos",
    "average": "average avg mean mid durchschnitt durchschnittliche moyen moyenne medio promedio",
    "part": """of_which thereof o_w davon darunter dont de_los_cuales de_las_cuales del_cual di_cui
        waarvan dos_quais varav heraf hvorav w_tym memo nachrichtlich""",
    # What is no yearly count
    "cumulative": """cumulative cumulatively cum cumul cumulated accumulated accum running to_date
        so_far cumsum kumuliert kumulierte kumulativ kumulative kum aufgelaufene cumule cumules
        cumulees cumulatif cumulatifs acumulado acumulados acumuladas cumulati cumulate cumulato
        cumulatief cumulatieve ackumulerade""",
    "since": "since seit depuis desde sinds",
    "horizon": "horizon horizont horizonte orizzonte tenor age",
    "held": "bestand",
    "years": "lifetime multi_year multiyear ever mehrjahrig mehrjahrige pluriannuel",
    "months": """months monthly quarters quarterly week weekly daily semester half_year halfyear
        monate monatlich monatliche halbjahr mensuel mensuels trimestriel trimestriels semestre
        meses mensual mensuales trimestral trimestrales mensili""",
    "amount": """amount amounts amt value values volume volumes ead balance balances debt notional
        nominal principal eur euro euros usd gbp chf jpy sek nok dkk pln cad aud dollars thousands
        thousand millions million billions billion 000 000s mn mm m bn mio mrd mln tsd teur keur
        meur musd eurm usdm gbpm betrag volumen wert saldo montant montants encours valeur importe
        monto valor millones importo valore milioni bedrag millionen""",
    "exposure": "exposure exposures expositions exposiciones esposizioni",
    "rate": "rate rates dr odr odf ratio share taux tasa tasso taxa quote percentage anteil",
    "frequency": "frequency haufigkeit frequence",
    "percent": "pct percent per_cent prozent",
    "bps": "bps bp basis_points",
    "pd": "pd pds probability probabilities ausfallwahrscheinlichkeit",
    "assigned": "assigned",
    "other": """withdrawn withdrawals expected predicted forecast estimated loss losses lgd cured
        cures upgraded downgraded upgrades downgrades exits repaid matured rwa maturity recovery
        recoveries gdp unemployment recession downturn crisis erwartete attendus esperados attesi
        weight""",
    "comment": """comment comments note notes remark remarks source sources description kommentar
        bemerkung bemerkungen anmerkung quelle commentaire commentaires remarque comentario
        comentarios observaciones commento opmerking analyst author owner checked reviewed""",
    # What labels a row
    "year": "years t vintage jahre jahres an ar",
    "grade": """cqs credit_quality_step bin decile quintile band range pd_range
        bandbreite fourchette""",
    "portfolio": "exposure_classes categorie_d_exposition",
    "model": "approach method methodology provider scorecard tool verfahren",
    "identifier": "id ids name key code ticker isin lei",
    "flag": "status outcome",
    "scope": """scope in_scope out_of_scope exclude excluded exclusion include included eligible
        relevant ausgeschlossen ausschluss exclu exclus inclus perimetre excluido incluido
        perimetro escluso incluso uitgesloten""",
    "counter": "obs observation row index idx line unnamed lfd seq",
    "labels": """row_labels column_labels zeilenbeschriftungen spaltenbeschriftungen
        etiquettes_de_lignes etiquettes_de_colonnes etiquetas_de_fila etiquetas_de_columna
        etichette_di_riga etichette_di_colonna rijlabels kolomlabels""",
    "filler": """of the in at on as during per by for within over with which that who had have
        observed actual realised realized recorded reported annual yearly each this current
        live rpt cd reporting fiscal financial calendar reference internal credit risk distinct
        unique active
        outstanding table category within_a_year der des die im am zu zum von pro innerhalb
        beobachtete jahrliche de d du l la le les en au dans a_la a_l observes annuels del el los al
        durante observados di ayant fait cours sind nell dell osservati van het aan do da 90_dpd
        90dpd 90_days_past_due""",
}

MEANINGS = {word: meaning for meaning, nouns in _NOUNS.items() for word in nouns}
MEANINGS |= {word: meaning for meaning, text in _WORDS.items() for word in text.split()}
# The words that a compound such as customerid or Ausfalldatum may be made of
KNOWN = frozenset(MEANINGS).union(
    PARTY, FACILITY, ID, CODE, NAME, TIMES, SNAPSHOT, EVENT, OF_GRADE, MARKER, STATUS, OUTCOME
)

COHORT = frozenset({"cohort", "kohorte", "cohorte", "coorte", "kohort"})  # a year, or its obligors
DEFAULT_RATES = frozenset({"dr", "odr", "odf"})  # rates that need no word for defaults beside them

NUMBER_WORDS = {
    word: number
    for number, text in {
        1: "one ein einem eines un une uno een",
        2: "two zwei deux dos due twee",
        3: "three drei trois tres tre drie",
        4: "four vier quatre cuatro quattro",
        5: "five funf cinq cinco cinque vijf",
        6: "six sechs seis sei zes",
        7: "seven sieben sept siete sette",
        10: "ten zehn dix diez dieci tien",
        12: "twelve zwolf douze doce dodici twaalf",
    }.items()
    for word in text.split()
}
MONTHS_IN = {
    word: months
    for months, text in {
        12: "y yr yrs year years j jahr jahre jahren jahres an ans annees ano anos anno anni jaar",
        1: "m mo mth mths month months monate monaten mois meses mesi maanden",
    }.items()
    for word in text.split()
}

MONTH_NAMES = (
    "january januar janvier enero gennaio januari janeiro janner",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco marts",
    "april avril abril aprile",
    "may mai mayo maggio mei maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)
