from django.db import migrations

# A deletion is judged at commit, when it is known whether the whole stock went with it.
# An example, which no person issued, may go when its river is simulated afresh.
FORWARD = """
CREATE FUNCTION publishing_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' THEN
        IF TG_TABLE_NAME = 'publishing_publication' THEN
            PERFORM FROM fisheries_stock
                WHERE id = OLD.stock_id AND NOT (simulated AND OLD.user_id IS NULL);
        ELSE
            PERFORM FROM publishing_publication WHERE id = OLD.publication_id;
        END IF;
        IF NOT FOUND THEN
            RETURN NULL;
        END IF;
    END IF;
    RAISE integrity_constraint_violation
        USING MESSAGE = 'A publication cannot be changed or deleted; publish a revision.';
END $$
"""
TRIGGERS = """
CREATE TRIGGER never_changed BEFORE UPDATE ON {table}
    FOR EACH ROW EXECUTE FUNCTION publishing_refuse();
CREATE CONSTRAINT TRIGGER goes_only_with_its_stock AFTER DELETE ON {table}
    DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION publishing_refuse()
"""
TABLES = ["publishing_publication", "publishing_publishedresult", "publishing_bulletin"]


class Migration(migrations.Migration):
    dependencies = [("publishing", "0001_initial")]
    operations = [
        migrations.RunSQL(
            [FORWARD, *(TRIGGERS.format(table=table) for table in TABLES)],
            "DROP FUNCTION publishing_refuse CASCADE",
        )
    ]
