-- Stored unknowns, second run: one more talk, and a room that is lost.
INSERT INTO talks VALUES ('Keys', 70, ?);
DELETE FROM rooms WHERE room = 'Loft';
ASSERT keys_first: EXISTS (FROM talks WHERE title = 'Keys' AND room = 'Hall');

SELECT title, room FROM talks ORDER BY title;
