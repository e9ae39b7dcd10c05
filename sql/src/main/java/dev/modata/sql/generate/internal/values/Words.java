package dev.modata.sql.generate.internal.values;

import java.util.List;
import java.util.stream.Stream;

/** The vocabulary of made-up values. Cities, regions and countries belong together by position. */
final class Words {
  static final List<String> FIRST_NAMES =
      list(
          "Ada,Amir,Anna,Ben,Carla,Chen,Dara,Diego,Elena,Emeka,Farah,Felix,Grace,Hana,Ines,Ivan,"
              + "Jamal,Julia,Kai,Keiko,Lars,Leila,Luca,Maya,Mei,Nadia,Noah,Olga,Omar,Priya,Rafael,"
              + "Rosa,Sam,Sofia,Tariq,Tomas,Uma,Victor,Wen,Yusuf,Zoe");
  static final List<String> LAST_NAMES =
      list(
          "Abbott,Ahmed,Alvarez,Baker,Berg,Costa,Dubois,Eriksen,Fischer,Garcia,Gupta,Haddad,Ito,"
              + "Jansen,Kim,Kowalski,Larsen,Li,Martin,Mensah,Moreau,Nguyen,Novak,O'Brien,Okafor,"
              + "Patel,Petrov,Quinn,Rossi,Santos,Schmidt,Silva,Tanaka,Torres,Walker,Yilmaz,Zhang");
  static final List<String> CITIES =
      list(
          "Austin,Seattle,Toronto,Lyon,Munich,Porto,Milan,Osaka,Pune,Sydney,Leeds,Recife,Bergen,"
              + "Krakow,Seville,Durban,Denver");
  static final List<String> REGIONS =
      list(
          "Texas,Washington,Ontario,Rhone,Bavaria,Norte,Lombardy,Kansai,Maharashtra,"
              + "New South Wales,Yorkshire,Pernambuco,Vestland,Lesser Poland,Andalusia,"
              + "KwaZulu-Natal,Colorado");
  static final List<String> COUNTRIES =
      list(
          "United States,United States,Canada,France,Germany,Portugal,Italy,Japan,India,Australia,"
              + "United Kingdom,Brazil,Norway,Poland,Spain,South Africa,United States");
  static final List<String> COUNTRY_CODES =
      list("US,US,CA,FR,DE,PT,IT,JP,IN,AU,GB,BR,NO,PL,ES,ZA,US");
  static final List<String> ADJECTIVES =
      list(
          "Amber,Bold,Bright,Calm,Classic,Coastal,Crimson,Deep,Distant,Early,Electric,Gentle,"
              + "Golden,Grand,Hidden,Little,Lunar,Modern,Northern,Open,Quiet,Rapid,Royal,Rustic,"
              + "Silver,Simple,Solar,Urban,Velvet,Wild,Winter");
  static final List<String> NOUNS =
      list(
          "Anchor,Bridge,Canyon,Cedar,Circle,Compass,Echo,Falcon,Field,Forest,Garden,Harbor,Hill,"
              + "Horizon,Island,Journey,Lantern,Maple,Market,Meadow,Mirror,Orchard,Rain,River,"
              + "Signal,Spring,Stone,Summit,Tide,Tower,Valley,Willow");
  static final List<String> VERBS = list("faces,follows,joins,meets,needs,passes,replaces,suits");
  static final List<String> STREETS = list("Street,Road,Avenue,Lane,Way");
  static final List<String> FIRMS = list("Ltd,Group,Labs,Works,Trading,Partners");
  static final List<String> JOBS =
      list("Accountant,Analyst,Buyer,Designer,Director,Engineer,Manager,Sales Agent,Technician");
  static final List<String> STATUSES = list("active,pending,closed,draft,archived");
  static final List<String> KINDS = list("basic,standard,premium,internal,other");
  static final List<String> CURRENCIES = list("USD,EUR,GBP,JPY,CHF,CAD,AUD,INR,BRL");
  static final List<String> LANGUAGES = list("en,de,fr,es,pt,it,ja,pl");
  static final List<String> COLORS = list("red,green,blue,black,white,yellow,grey,orange");
  static final List<String> HOSTS = list("example.com,example.org,example.net");
  static final List<String> ROLES = list("member,admin,owner,viewer,editor");
  static final List<String> VISIBILITIES = list("private,public");
  static final List<String> TIME_ZONES = list("UTC,Europe/Paris,America/Chicago,Asia/Tokyo");
  static final List<String> MEDIA_TYPES =
      list("text/plain,text/html,application/json,application/pdf,image/png,image/jpeg");

  private Words() {}

  /**
   * Returns words that are sure to fit where one does. For any other word that is just itself,
   * since an application knows only its own states and roles.
   */
  static List<String> like(String word) {
    return Stream.of(
            VISIBILITIES,
            TIME_ZONES,
            MEDIA_TYPES,
            CURRENCIES,
            LANGUAGES,
            COLORS,
            COUNTRY_CODES,
            COUNTRIES)
        .filter(words -> words.contains(word))
        .findFirst()
        .orElse(List.of(word));
  }

  private static List<String> list(String words) {
    return List.of(words.split(",", -1));
  }
}
