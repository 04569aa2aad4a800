"""A view of a profile that only tests need."""

from decsim.lab.profile.attribution import grouped


def by_line(counts, routine):
    """The counts of each line of a routine, with all that the line called."""
    found = []
    for place, part in counts.places.items():
        origins = (counts.image.origins[at] for at in (*place.sites, place.address))
        if origin := next((each for each in origins if each.routine == routine), None):
            found.append((origin.spans[0], part))
    return grouped(found)
