"""Works out what tables of counts mean, and writes that down as a plan."""
