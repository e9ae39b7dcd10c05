CREATE TABLE plants AS FROM (VALUES ('Gdansk', 350), ('Lyon', 500)) t(plant, supply);
CREATE TABLE stores AS FROM (VALUES ('Bern', 280), ('Graz', 310.5), ('Kiel', 190)) t(store, demand);
CREATE TABLE lanes AS SELECT *, ?::DOUBLE AS tons FROM (VALUES
  ('Gdansk', 'Bern', 41), ('Gdansk', 'Graz', 26), ('Gdansk', 'Kiel', 17),
  ('Lyon', 'Bern', 12), ('Lyon', 'Graz', 33), ('Lyon', 'Kiel', 38)) t(plant, store, cost);

ASSERT forward: NOT EXISTS (FROM lanes WHERE tons < 0);
ASSERT supply: NOT EXISTS (
  SELECT plant FROM lanes JOIN plants USING (plant) GROUP BY plant, supply HAVING sum(tons) > supply);
ASSERT demand: NOT EXISTS (
  SELECT store FROM lanes JOIN stores USING (store) GROUP BY store, demand HAVING sum(tons) < demand);
MINIMIZE (SELECT sum(cost * tons) FROM lanes);

SELECT plant, store, tons FROM lanes WHERE tons > 0 ORDER BY ALL;
