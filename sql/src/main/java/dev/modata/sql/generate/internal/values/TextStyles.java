package dev.modata.sql.generate.internal.values;

import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgExpr;
import dev.modata.sql.generate.internal.schema.PgTable;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Draws text in the style that a column's name suggests, or from its patterns. */
final class TextStyles {
  private record Style(String words, Function<Draw, String> text) {}

  private static final String CAPITALS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  private static final String LETTERS = CAPITALS.toLowerCase(Locale.ROOT);
  private static final int LONGEST_CODE = 4;
  private static final int LONGEST_PADDING = 100_000;
  private static final String PEOPLE =
      "user|customer|person|people|employee|author|member|student|patient|contact|staff|client";
  private static final String PLACES = "address(es)?|billing|shipping|locations?";
  private static final List<Style> STYLES =
      List.of(
          new Style("(content|mime|media)_?type|mime", draw -> draw.pick(Words.MEDIA_TYPES)),
          new Style("status", draw -> draw.pick(Words.STATUSES)),
          new Style("uuid|guid", OtherValues::uuid),
          new Style("e_?mail", draw -> login(draw) + "@" + draw.pick(Words.HOSTS)),
          new Style("first_?name|given_?name", TextStyles::firstName),
          new Style("last_?name|family_?name|surname", TextStyles::lastName),
          new Style("user_?name|login|handle|nickname", TextStyles::login),
          new Style("full_?name|(author|composer|owner|by)(?=_$)", TextStyles::fullName),
          new Style(
              "phone|fax|mobile|tel",
              d -> "+1-" + d.random().nextInt(201, 990) + "-555-01" + d.digits(2)),
          new Style("zip|zipcode|postal|postcode", draw -> draw.digits(5)),
          new Style("url|website|link|uri", d -> "https://" + d.pick(Words.HOSTS) + "/" + slug(d)),
          new Style(
              "(image|photo|avatar|logo|picture|thumbnail)(?=_$)", draw -> slug(draw) + ".png"),
          new Style("user_agent", draw -> "Mozilla/5.0 (X11; Linux x86_64)"),
          new Style("ip", draw -> "192.0.2." + draw.random().nextInt(1, 255)),
          new Style(
              "address\\d?|street",
              d ->
                  d.random().nextInt(1, 400)
                      + " "
                      + d.pick(Words.NOUNS)
                      + " "
                      + d.pick(Words.STREETS)),
          new Style("city|town", draw -> draw.own(Words.CITIES, 1)),
          new Style("province|region|district|state", draw -> draw.own(Words.REGIONS, 1)),
          new Style("country_code", draw -> draw.own(Words.COUNTRY_CODES, 1)),
          new Style("country", draw -> draw.own(Words.COUNTRIES, 1)),
          new Style("currency", draw -> draw.pick(Words.CURRENCIES)),
          new Style("language|lang|locale", draw -> draw.pick(Words.LANGUAGES)),
          new Style("colou?r", draw -> draw.pick(Words.COLORS)),
          new Style(
              "company|employer|vendor", d -> d.pick(Words.NOUNS) + " " + d.pick(Words.FIRMS)),
          new Style("job(?=_$)|job_title|occupation", draw -> draw.pick(Words.JOBS)),
          new Style("visibility|privacy", draw -> draw.pick(Words.VISIBILITIES)),
          new Style("time_?zone|tz", draw -> draw.pick(Words.TIME_ZONES)),
          new Style("role", draw -> draw.pick(Words.ROLES)),
          new Style("file_?name", draw -> slug(draw) + ".pdf"),
          new Style("host|hostname|domain", draw -> slug(draw) + "." + draw.pick(Words.HOSTS)),
          new Style(
              "version", draw -> String.join(".", draw.digits(1), draw.digits(1), draw.digits(1))),
          new Style("type|kind|category|tier|plan", draw -> draw.pick(Words.KINDS)),
          new Style(
              "password|hash|token|secret|digest|checksum",
              d -> d.characters("0123456789abcdef", 32)),
          new Style("slug|subdomain|path|key|tags?|labels", TextStyles::slug),
          new Style(
              "id|code|sku|ref|reference|number|no",
              d -> d.characters(CAPITALS, 2) + "-" + d.digits(5)),
          new Style(
              "description|notes?|comments?|body|text|content|message|summary|bio|reason",
              TextStyles::sentence));

  private final Function<Draw, String> style;
  private final Regexes regexes = new Regexes();

  TextStyles(PgColumn column, PgTable table) {
    String meaning = meaning(column, table);
    style =
        STYLES.stream()
            .filter(each -> Sampler.says(meaning, each.words))
            .map(Style::text)
            .findFirst()
            .orElse(TextStyles::title);
  }

  /**
   * Returns a column's name, or a clearer one where its table or its default settles what it means.
   */
  private static String meaning(PgColumn column, PgTable table) {
    String name = Sampler.words(column.name());
    String kind = Sampler.words(table.name());
    boolean ofPeople = kind.matches(".*_(" + PEOPLE + ")s?_");
    PgExpr byDefault =
        column.byDefault().is(PgExpr.CAST) ? column.byDefault().arg(0) : column.byDefault();
    if (byDefault.op().contains("uuid")) {
      return "_uuid_";
    } else if (name.equals("_name_")) {
      return ofPeople ? "_full_name_" : kind.matches("_(city|country)_") ? kind : name;
    } else if (name.equals("_title_") && ofPeople) {
      return "_job_";
    } else if (name.matches(".*_(" + PEOPLE + "|display|sender|recipient|manager|holder)_name_")
        && !name.endsWith("_user_name_")) {
      return "_full_name_";
    }
    boolean located =
        Sampler.says(name + kind, PLACES)
            || table.columns().stream()
                .anyMatch(
                    other ->
                        Sampler.says(
                            Sampler.words(other.name()),
                            "city|street|zip|zipcode|postal|postcode|country"));
    return Sampler.says(name, "state") && !located ? "_status_" : name;
  }

  String draw(Allowed allowed, Draw draw) {
    if (!allowed.patterns.isEmpty()) {
      String text = regexes.draw(allowed, draw);
      if (text != null) {
        return allowed.spelling.apply(padded(text, allowed, draw));
      }
    }
    String text = style.apply(draw);
    if (allowed.longest <= LONGEST_CODE && (text.length() > allowed.longest || draw.effort() > 0)) {
      text =
          draw.characters(draw.effort() < 3 ? CAPITALS : CAPITALS + "0123456789", allowed.longest);
    } else {
      int digits = draw.effort() == 0 ? 0 : Math.min(allowed.longest, 1 + draw.effort());
      int at = text.indexOf('@');
      String tail =
          at < 0 || text.length() - at + digits >= allowed.longest ? "" : text.substring(at);
      String head = text.substring(0, text.length() - tail.length());
      tail = draw.digits(digits) + tail;
      head += digits > 0 && head.contains(" ") ? " " : "";
      int room = allowed.longest - tail.length();
      text = (head.length() > room ? head.substring(0, room).stripTrailing() : head) + tail;
    }
    return allowed.spelling.apply(padded(text, allowed, draw));
  }

  private static String padded(String text, Allowed allowed, Draw draw) {
    return text
        + draw.characters(LETTERS, Math.min(allowed.shortest, LONGEST_PADDING) - text.length());
  }

  private static String firstName(Draw draw) {
    return draw.own(Words.FIRST_NAMES, 17);
  }

  private static String lastName(Draw draw) {
    return draw.own(Words.LAST_NAMES, 997);
  }

  private static String fullName(Draw draw) {
    return firstName(draw) + " " + lastName(draw);
  }

  private static String login(Draw draw) {
    return fullName(draw).replace(' ', '.').replace("'", "").toLowerCase(Locale.ROOT);
  }

  static String title(Draw draw) {
    return draw.pick(Words.ADJECTIVES) + " " + draw.pick(Words.NOUNS);
  }

  static String slug(Draw draw) {
    return title(draw).toLowerCase(Locale.ROOT).replace(' ', '-');
  }

  private static String sentence(Draw draw) {
    String rest = title(draw) + " " + draw.pick(Words.VERBS) + " the " + title(draw);
    return "The " + rest.toLowerCase(Locale.ROOT) + ".";
  }
}
