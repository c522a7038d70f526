"""What RDF terms and well-known properties mean, as far as a review needs to know."""
