-- Stored unknowns, first run: seat the talks as cheaply as possible.
CREATE TABLE rooms (room TEXT PRIMARY KEY, seats INT, rent INT);
INSERT INTO rooms VALUES ('Attic', 45, 200), ('Barn', 80, 350), ('Hall', 200, 900), ('Loft', 60, 260);
CREATE TABLE talks (title TEXT, audience INT, room TEXT UNIQUE REFERENCES rooms (room));
INSERT INTO talks VALUES ('Joins', 40, ?), ('NULLs', 55, ?);

ASSERT fits: NOT EXISTS (FROM talks JOIN rooms USING (room) WHERE audience > seats);
MINIMIZE (SELECT sum(rent) FROM talks JOIN rooms USING (room));
