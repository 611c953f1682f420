from mpsgen.tables.sheet import Sheet


def bulk_sheet(data: bytes, file: str, delimiter: str) -> Sheet | None:
    return None
