"""The words that the reader understands, by meaning, in lower case and without accents.

An underscore joins a phrase. A word that is missing here costs a stated guess, not a wrong figure.
"""


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# These nouns head counts and records alike. `records/headings.py` says how records combine them.
DEFAULT = words(
    "default defaulted def dflt dft bad ausfall ausgefallen defaut impago incumplimiento"
    " wanbetaling fallissemang mislighold"
)
OBLIGOR = words(
    "obligor oblg oblgr borrower brwr customer cust client counterparty cpty issuer firm company"
    " debtor kunde kunden schuldner kreditnehmer emprunteur contrepartie debiteur deudor cliente"
    " controparte debitore klant tegenpartij"
)
GRADE = words("grade grd rating rtg rtng notch bonitat notation calificacion masterscale")
CLASS = words("class bucket scale klasse classe clase skala stufe grado echelon")
PORTFOLIO = words(
    "portfolio segment sector book portefeuille cartera portafoglio segmento carteira secteur"
)
SOURCE = words("agency model system type agentur modell agence modele modelo modello")
DATE = words("date time snapshot datum stichtag fecha asof")
YEAR = words(
    "year yr fy yyyy cohort jahr geschaftsjahr berichtsjahr kohorte annee exercice cohorte ano"
    " ejercicio anno esercizio jaar boekjaar rok vuosi"
)
PERIOD = words("period periode periodo")
PART_OF_YEAR = words(
    "month mth quarter qtr monat quartal mois trimestre mes mese maand kwartaal manad kvartal"
)
FLAG = words("flag flg ind indicator indicateur kennzeichen")
NUMBER = words("number no nr nbr num numero")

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
        insolvent insolvencies insolvenzen misligholdelser""",
    "obligors": """obligors obligers firms borrowers rated issuers counterparties entities companies
        customers clients names pool population observations nobs debtors schuldner schuldnern
        kreditnehmer kunden unternehmen emittenten emprunteurs debiteurs contreparties entreprises
        emetteurs effectif effectifs deudores acreditados empresas clientes emisores prestatarios
        debitori controparti clienti imprese emittenti debiteuren klanten devedores kunder
        gegenparteien oblg oblgr oblgrs obligs cust custs cpty cptys brwr at_risk cohort_size
        sample_size portfolio_size""",
    "facilities": """facilities facility accounts account loans loan credits contracts deals
        transactions tranches bonds mortgages kredite darlehen vertrage konten fazilitaten prets
        contrats dossiers prestamos operaciones contratos creditos prestiti contratti leningen""",
    "sector": """sovereigns sovereign banks bank corporates corporate institutions insurers
        insurance funds retail sme smes financials municipalities governments utilities banken
        staaten institute versicherungen kommunen banques souverains etablissements bancos soberanos
        banche sovrani""",
    "number": "numbers nb count counts cnt size freq anzahl anz zahl nombre aantal antal liczba",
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
        waarvan dos_quais varav heraf hvorav w_tym""",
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
    "year": "years t vintage jahre jahres an ar as_of",
    "grade": """grades ratings cqs credit_quality_step bin decile quintile band range pd_range
        bandbreite fourchette""",
    "portfolio": """portfolios segments asset_class exposure_class exposure_classes forderungsklasse
        risikopositionsklasse categorie_d_exposition""",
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
