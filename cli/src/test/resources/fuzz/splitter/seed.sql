SELECT 'a;''b', "c;""d", e'\';', $t$;$t$, ?::INT, sum(x) FILTER (y) -- ;
FROM 'f.csv' /* ; /* ; */ */ JOIN read_csv(['g']); COPY t TO 'h'; SELECT 1.e3, {a: [1]}
