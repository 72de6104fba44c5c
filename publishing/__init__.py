"""What has been issued: publications, bulletins and their subscribers."""
