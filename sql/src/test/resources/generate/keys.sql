-- Keys that overlap, cycle and fill up.
CREATE EXTENSION IF NOT EXISTS btree_gist;
CREATE TABLE tenant (id int PRIMARY KEY);
CREATE TABLE member (
  tenant_id int NOT NULL REFERENCES tenant,
  id int NOT NULL,
  boss_id int CHECK (boss_id <> id),
  PRIMARY KEY (tenant_id, id),
  FOREIGN KEY (tenant_id, boss_id) REFERENCES member (tenant_id, id)
);
CREATE TABLE project (tenant_id int NOT NULL REFERENCES tenant, code varchar(6), PRIMARY KEY (tenant_id, code));
CREATE TABLE assignment (
  tenant_id int, member_id int, code varchar(6),
  PRIMARY KEY (tenant_id, member_id, code),
  FOREIGN KEY (tenant_id, member_id) REFERENCES member,
  FOREIGN KEY (code, tenant_id) REFERENCES project (code, tenant_id)
);
CREATE TABLE badge (
  tenant_id int, member_id int,
  UNIQUE (tenant_id, member_id),
  FOREIGN KEY (tenant_id, member_id) REFERENCES member MATCH FULL
);

CREATE TABLE store (id serial PRIMARY KEY, manager_id int NOT NULL UNIQUE);
CREATE TABLE staff (id serial PRIMARY KEY, store_id int NOT NULL REFERENCES store, mentor_id int NOT NULL REFERENCES staff);
ALTER TABLE store ADD FOREIGN KEY (manager_id) REFERENCES staff;
CREATE TABLE passport (staff_id int PRIMARY KEY REFERENCES staff);
CREATE TABLE node (id int PRIMARY KEY, parent int REFERENCES node CHECK (parent < id), next int UNIQUE REFERENCES node);
CREATE TABLE link (a int REFERENCES node, b int REFERENCES node, PRIMARY KEY (a, b), CHECK (a <= b));

CREATE TABLE pet (id int PRIMARY KEY, kind text NOT NULL, UNIQUE (id, kind));
CREATE TABLE cat_visit (pet_id int NOT NULL, kind text NOT NULL CHECK (kind = 'cat'), FOREIGN KEY (pet_id, kind) REFERENCES pet (id, kind));

CREATE TABLE booking (
  store_id int NOT NULL REFERENCES store, during tstzrange NOT NULL,
  EXCLUDE USING gist (store_id WITH =, during WITH &&)
);
CREATE TABLE lease (
  starts date NOT NULL, ends date NOT NULL, room smallint NOT NULL CHECK (room BETWEEN 1 AND 20),
  CHECK (ends > starts),
  EXCLUDE USING gist (room WITH =, daterange(starts, ends, '[]') WITH &&)
);

CREATE TABLE event (id bigint, at timestamptz, region text NOT NULL, staff_id int REFERENCES staff, PRIMARY KEY (id, at, region)) PARTITION BY RANGE (at);
CREATE TABLE event_1 PARTITION OF event FOR VALUES FROM ('2031-01-01') TO ('2031-02-01');
CREATE TABLE event_2 PARTITION OF event FOR VALUES FROM ('2031-03-01') TO ('2031-04-01') PARTITION BY LIST (region);
CREATE TABLE event_2n PARTITION OF event_2 FOR VALUES IN ('north', 'south');
CREATE TABLE vehicle (wheels int NOT NULL CHECK (wheels IN (2, 4)));
CREATE TABLE truck (load int CHECK (load > 5000)) INHERITS (vehicle);
CREATE TABLE old_node (LIKE node INCLUDING ALL);
